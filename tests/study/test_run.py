"""A tiny run of the whole workflow, on real msprime and simuPOP, in a folder with a space."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest
import yaml

from tests import synthetic
from tests.study.launching import run_snakemake

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
COMMAND = [".venv/bin/python", "-m", "snakemake", "--cores", "4"]
TARGETS = ["paper", "results/tiny/studies/tiny/figure.png"]
PARENT = """
configfile: "config/config.yaml"

module pcadapt:
    snakefile: "{checkout}/Snakefile"
    config: config["pcadapt"]

use rule * from pcadapt as pcadapt_*
"""


def snakemake(folder, *arguments):
    return run_snakemake(folder, "--cores", "4", *arguments, "--configfile", "tiny.yaml")


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workflow") / "my checkout"
    for name in ("config", "workflow", "profiles"):
        shutil.copytree(ROOT / name, folder / name)
    shutil.copy(ROOT / "Snakefile", folder)
    (folder / ".venv").symlink_to(sys.prefix)
    shutil.copy(Path(__file__).with_name("tiny.yaml"), folder)
    # The shipped studies are sized for the paper.
    config = yaml.safe_load((folder / "config/config.yaml").read_text())
    (folder / "config/config.yaml").write_text(yaml.safe_dump(config | {"studies": {}}))
    (own := folder / "own data").mkdir()
    dosages, homes = synthetic.structured()
    synthetic.write_vcf(own / "in.vcf", dosages)
    synthetic.write_pops(own / "pops.tsv", homes)
    (own / "genes").write_text("1 1 16000 PLANTED\n1 50000 300000 LONG\n2 1 900000 FAR\n")
    (own / "sets.gmt").write_text("first\t\tPLANTED\nsecond\t\tLONG\tFAR\n")
    subprocess.run([*COMMAND, *TARGETS, "--configfile", "tiny.yaml"], cwd=folder, check=True)
    return folder


def table(checkout, name):
    return pd.read_csv(checkout / "results/tiny" / name, sep="\t")


def test_planted_loci_are_found(checkout):
    fdr = table(checkout, "tables/fdr.tsv")
    assert (
        " ".join(fdr.columns[:9])
        == "scenario T K n_per_deme replicate chain method sensitivity fdr"
    )
    worst = (
        fdr[(fdr["sensitivity"] == 0.25) & (fdr["n_per_deme"] > 5)]
        .groupby(["scenario", "method"])["fdr"]
        .max()
    )
    assert worst.drop("file_order", level="method").max() < 0.5
    assert worst["divergence", "file_order"] > 0.8, "the order of the file says nothing"
    assert (
        table(checkout, "studies/tiny/summary.tsv").set_index("method")["power"]["stabilized"]
        > 0.25
    )


def test_every_figure_and_table_is_made(checkout):
    figures = {path.name for path in (checkout / "results/tiny/figures").iterdir()}
    names = ["1", "2", "3", "4", "S1", "S2", "S3", "S4", "S5", "sweep"]
    assert figures == {f"figure_{name}.{kind}" for name in names for kind in ("png", "pdf")}
    assert set(table(checkout, "tables/paper_comparison.tsv")["reproduces"]) == {"other settings"}
    assert set(table(checkout, "datasets/own/table_1.tsv")["gene"]) == {"PLANTED"}
    assert set(table(checkout, "datasets/own/table_S3.tsv")["set"]) == {"first"}


def test_a_second_run_has_nothing_to_do(checkout):
    assert "Nothing to be done" in snakemake(checkout, *TARGETS)[1]


def test_a_new_k_runs_only_its_scans_and_the_summaries(checkout):
    _, output = snakemake(checkout, "--dry-run", "--config", "sweep={K: [3, 4]}")
    assert set(re.findall(r"^ *\w*rule (\w+):", output, re.MULTILINE)) == {
        "scan",
        "scan_1_to_1",
        "evaluate",
        "compare_with_paper",
        "plot_figure",
        "paper",
    }
    names = re.findall(r"wildcards: .*name=(\S+)", output)
    assert names and all("_K4" in name for name in names)


def test_a_bad_config_stops_before_any_job(checkout):
    code, output = snakemake(checkout, "--config", "replicate=2")
    assert (code, "unknown key 'replicate'" in output, "Traceback" in output) == (1, True, False)


def test_a_scan_gives_the_same_scores_alone_as_in_a_batch(checkout):
    (scores,) = checkout.glob("results/tiny/scans/divergence/*/rep1/factor_K3/scores.tsv")
    batched, target = scores.read_bytes(), str(scores.relative_to(checkout))
    code, output = snakemake(checkout, target, "--force", "--config", "factor={runtime: 9}")
    assert (code, "rule scan:" in output) == (0, True)
    assert scores.read_bytes() == batched


def test_a_failed_job_stops_the_run_and_shows_its_log(checkout):
    (data,) = checkout.glob("results/tiny/data/divergence/*/rep1")
    target = f"results/tiny/scans/divergence/{data.parent.name}/rep1/broken/scores.tsv"
    broken = "external={broken: {command: 'exit 3; : {scores}'}}"
    code, output = snakemake(checkout, target, "--config", broken)
    assert (code, "exited with code 3" in output) == (1, True)


def test_editing_an_outside_commands_own_file_reruns_it(checkout):
    (data,) = checkout.glob("results/tiny/data/divergence/*/rep1")
    target = f"results/tiny/scans/divergence/{data.parent.name}/rep1/own/scores.tsv"
    own = "external={own: {command: 'cp hits.txt {scores}', files: [hits.txt]}}"
    for score in (3, 5):
        (checkout / "hits.txt").write_text(f"snp1 {score}\n")
        assert snakemake(checkout, target, "--config", own)[0] == 0
        assert pd.read_csv(checkout / target, sep="\t")["score"].max() == score


def test_another_directory_takes_the_results_and_jobs_keeps_the_limits(checkout, tmp_path):
    target = "results/tiny/neutral/divergence/T40_Ne300_m0/rep1.npy"
    (tmp_path / "own data").symlink_to(checkout / "own data")
    limits = ["--cores", "999", "--jobs", "998"]
    code, output = snakemake(checkout, target, "--directory", str(tmp_path), *limits)
    assert code == 0, output
    assert (tmp_path / target).read_bytes() == (checkout / target).read_bytes()
    assert int(re.search(r"Provided cores: (\d+)", output)[1]) <= os.cpu_count()
    assert "mem_mb=" in re.search(r"Provided resources: .*", output)[0]


def test_the_report_after_a_sweep_needs_no_config_and_has_captions(checkout):
    code, output = snakemake(checkout, "figure_sweep", "--config", "sweep={K: [3, 2]}")
    assert code == 0, output
    code, output = run_snakemake(checkout, "--report", "report.html")
    assert code == 0, output
    page = (checkout / "report.html").read_text()
    shown = (
        "figure_sweep.png",
        "interpolated over the grid",
        "paper_comparison.tsv",
        "timings.tsv",
    )
    assert [text for text in shown if text not in page] == []


def test_it_is_a_module_of_a_workflow_in_another_folder(checkout, tmp_path):
    (tmp_path / "Snakefile").write_text(PARENT.format(checkout=checkout))
    tiny = yaml.safe_load((checkout / "tiny.yaml").read_text()) | {"datasets": {}}
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text(yaml.safe_dump({"mine": 1, "pcadapt": tiny}))
    shutil.copytree(checkout / "results/tiny/data", tmp_path / "results/tiny/data")
    code, output = run_snakemake(tmp_path, "--cores", "4", "pcadapt_figure_1")
    assert code == 0, output
    (scores,) = tmp_path.glob("results/tiny/scans/*/*/*/*/scores.tsv")
    assert scores.read_bytes() == (checkout / scores.relative_to(tmp_path)).read_bytes()
    assert (tmp_path / "results/tiny/figures/figure_1.png").exists()


def test_an_absent_bayescan_stops_the_run_before_any_job(checkout):
    absent = ["f_model=bayescan", "bayescan={path: nowhere}"]
    code, output = snakemake(checkout, "figure_3", "--config", *absent)
    assert (code, "github.com/mfoll/BayeScan" in output, "Job stats" in output) == (1, True, False)


def test_a_killed_run_resumes_to_the_same_table(checkout):
    target = "results/tiny/tables/fdr.tsv"
    before = (checkout / target).read_bytes()
    for stage in ("forward", "data", "scans"):
        shutil.rmtree(checkout / "results/tiny" / stage / "stepping_stone")
    (checkout / target).unlink()
    command = [*COMMAND, target, "--configfile", "tiny.yaml"]
    with subprocess.Popen(command, cwd=checkout, start_new_session=True) as process:
        while process.poll() is None and not any(
            checkout.glob("results/tiny/data/stepping_stone/*/*/*.bed")
        ):
            time.sleep(0.01)
        os.killpg(process.pid, signal.SIGKILL)
    assert not (checkout / target).exists()
    assert snakemake(checkout, "--unlock")[0] == snakemake(checkout, target)[0] == 0
    assert (checkout / target).read_bytes() == before


def test_no_lint_remains(checkout):
    code, output = snakemake(checkout, "--lint")
    assert code == 0, output


def test_a_cluster_gets_one_submission_for_the_short_jobs_of_each_rule(checkout):
    profile = ["--profile", "workflow/profiles/slurm"]
    _, output = snakemake(checkout, "--dry-run", "--forceall", *profile, "--config", "replicates=3")
    groups = re.findall(r"Group job (\w+)", output)
    assert sorted(groups) == ["forward", "neutral", "sample", "scan"]
