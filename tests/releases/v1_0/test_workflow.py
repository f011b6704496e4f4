import re
import shutil
import subprocess
import sys

import pytest

from tests.releases.v1_0.conftest import HERE, lay_out_inputs, starts_with

ROOT, RUN = HERE.parents[2], "results/pinned"
SAMPLE = "divergence/T40_Ne100_m0.01_s0.3_n15/rep1"
SWEEP = "scenario T K n_per_deme replicate chain method"
STUDY = "K fdr_25 fdr_50 fdr_75 calls realised_fdr power over_10 seconds"
TABLES = {
    "tables/fdr.tsv": f"{SWEEP} sensitivity fdr s Ne migration",
    "tables/fits.tsv": f"{SWEEP} mse pi worst_rhat s Ne migration",
    "tables/paper_comparison.tsv": "scenario claim paper ours reproduces",
    "benchmarks/timings.tsv": f"{SWEEP} seconds s Ne migration",
    f"data/{SAMPLE}/samples.tsv": "id population",
    f"data/{SAMPLE}/truth.tsv": "id selected locus_set",
    f"scans/{SAMPLE}/factor_K2/scores.tsv": "id score qvalue factor chain",
    "studies/pinned/replicates.tsv": f"case method replicate {STUDY}",
    "studies/pinned/summary.tsv": f"case method {STUDY} replicates",
    "datasets/own/table_1.tsv": "dataset record chrom pos id status score",
    "datasets/own/mse.tsv": "dataset K chain mse",
}


def snakemake(folder, *arguments):
    command = [sys.executable, "-m", "snakemake", "--cores", "2", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture
def checkout(tmp_path):
    for name in ("Snakefile", "config", "workflow", "profiles"):
        (tmp_path / name).symlink_to(ROOT / name)
    lay_out_inputs(tmp_path)
    shutil.copy(HERE / "every_key.yaml", tmp_path)
    return tmp_path


def test_every_key_and_target_is_taken_and_every_output_is_planned(checkout):
    targets = ["paper", "datasets", "comparison", "choices"]
    targets += [f"{RUN}/studies/only_planned/figure.png"]
    planned = snakemake(checkout, "--dry-run", *targets, "--configfile", "every_key.yaml")
    figures = ["1", "2", "3", "4", "S1", "S2", "S3", "S4", "S5", "sweep"]
    own = ["figure_5.png", "figure_S6.pdf", "figure_S7.png", "scan"]
    own += [f"table_{name}.tsv" for name in ("1", "S1", "S3", "S4")]
    files = [f"figures/figure_{name}.{kind}" for name in figures for kind in ("png", "pdf")]
    files += [f"datasets/own/{name}" for name in own]
    files += [f"data/{SAMPLE}/genotypes.{suffix}" for suffix in ("bed", "bim", "fam")]
    files += [f"studies/{name}/summary.tsv" for name in ("comparison", "choices")]
    assert set(files) <= set(re.findall(rf"{RUN}/([^\s,;]+)", planned))


def test_the_tables_columns(checkout):
    snakemake(checkout, *(f"{RUN}/{name}" for name in TABLES), "--configfile", "every_key.yaml")
    for name, columns in TABLES.items():
        assert starts_with(checkout / RUN / name, columns), name
