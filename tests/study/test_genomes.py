"""The workflow's job for each chromosome, against one process."""

import shutil
from pathlib import Path

import pytest
import yaml

from pcadapt_core import InputError
from pcadapt_core.cli import main
from pcadapt_core.study.pipeline.dataset_plan import plan_genome
from tests import sequenced
from tests.making import linked
from tests.scanning.genomes import FIT_SNPS, tables, write_by_contig
from tests.study.launching import run_snakemake

pytestmark = pytest.mark.slow

SNAKEFILE = Path(__file__).parents[2] / "Snakefile"


def snakemake(folder, *arguments):
    arguments = ["genomes", "-s", SNAKEFILE, "-d", folder, "-c2", *arguments]
    return run_snakemake(SNAKEFILE.parent, *arguments, "--configfile", folder / "own.yaml")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("genomes")
    files, pops = write_by_contig(folder)
    both = {"genotypes": [path.name for path in files], "read": {"pops": pops.name}}
    genomes = {
        "large": both | {"scan": {"fit_snps": FIT_SNPS}, "annotate": {"fdr": 0.2}},
        "small": both | {"genotypes": both["genotypes"][2:], "scan": {"method": "stabilized"}},
    }
    (folder / "own.yaml").write_text(yaml.safe_dump({"run": "own", "seed": 7, "genomes": genomes}))
    code, output = snakemake(folder)
    assert code == 0, output
    return folder, files, ["--pops", str(pops), "--seed", "7", "--no-report"]


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("large", ["find", "--fit-snps", str(FIT_SNPS), "--fdr", "0.2"]),
        ("small", ["scan", "--method", "stabilized"]),
    ],
)
def test_the_tables_are_those_of_one_process(run, tmp_path, name, command):
    folder, files, flags = run
    arguments = [*map(str, files if name == "large" else files[2:]), *flags]
    assert main([*command, *arguments, "--out", str(tmp_path / "one")]) == 0
    assert tables(folder / "results/own/genomes" / name) == tables(tmp_path / "one")
    assert [path.name for path in (folder / "results/own/genome_parts" / name).iterdir()] == [
        "joined"
    ]


@pytest.mark.parametrize(("suffix", "flags"), [("sync", {"pool_size": 20}), ("beagle", {})])
def test_pools_and_likelihoods_are_split_by_chromosome_too(tmp_path, suffix, flags):
    dosages, homes = linked(0, (700,), 3000)
    if suffix == "sync":
        whole = sequenced.write_sync(tmp_path / "whole", *sequenced.pooled(dosages, homes, 40))
    else:
        whole = sequenced.write_beagle(tmp_path / "whole", sequenced.likelihoods_of(dosages, 4))
    lines, files = whole.read_text().splitlines(keepends=True), [f"a.{suffix}", f"b.{suffix}"]
    for name, records in zip(files, (lines[-3000:-1500], lines[-1500:]), strict=True):
        (tmp_path / name).write_text("".join([*lines[:-3000], *records]))
    genomes = {"both": {"genotypes": files, "read": flags, "scan": {"fit_snps": 1200}}}
    (tmp_path / "own.yaml").write_text(
        yaml.safe_dump({"run": "own", "seed": 7, "genomes": genomes})
    )
    code, output = snakemake(tmp_path)
    assert code == 0, output
    command = ["find", *(str(tmp_path / name) for name in files), "--out", str(tmp_path / "one")]
    command += ["--fit-snps", "1200", "--seed", "7", *(["--pool-size", "20"] if flags else [])]
    assert main([*command, "--no-report"]) == 0
    assert tables(tmp_path / "results/own/genomes/both") == tables(tmp_path / "one")


def test_a_result_that_a_killed_job_moved_aside_is_made_again_and_its_litter_cleared(run):
    results = run[0] / "results/own/genomes"
    before = tables(results / "small")
    assert "Nothing to be done" in snakemake(run[0])[1]
    shutil.copytree(results / "small", results / ".small.node7.example.12.0a1b2c3d.partial")
    (results / "small").rename(results / ".small.node7.example.12.0a1b2c3d.previous")
    assert snakemake(run[0])[0] == 0
    assert sorted(path.name for path in results.iterdir()) == ["large", "small"]
    assert tables(results / "small") == before


def test_a_failing_job_leaves_the_earlier_result(run):
    notes = run[0] / "results/own/genomes/small/my notes.md"
    notes.write_text("mine")
    before = tables(notes.parent)
    _, output = snakemake(run[0], "--forcerun", "results/own/genome_parts/small/joined")
    assert "which no scan wrote" in output
    assert notes.read_text() == "mine"
    assert tables(notes.parent) == before


def test_a_method_that_cannot_stream_is_refused():
    with pytest.raises(InputError, match=r"genomes\.x.*only stabilized.* can score"):
        plan_genome("x", {"genotypes": ["a.vcf"], "scan": {"method": "factor"}}, 1)
