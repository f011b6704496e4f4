"""What a user has is kept, and what cannot be done is said in a line."""

import os
import resource
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from pcadapt_core.cli import main
from tests import synthetic

SCAN = "scan a.vcf --pops pops.tsv --method fst --out out"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Make a result in `out`, and return a runner that gives the exit code and the messages."""
    monkeypatch.chdir(tmp_path)
    dosages, homes = synthetic.structured(sizes=(6, 6), n_snps=60, planted=2)
    synthetic.write_vcf(tmp_path / "a.vcf", dosages)
    synthetic.write_pops(tmp_path / "pops.tsv", homes)
    Path("genes.txt").write_text("chr1 1 9000 A\nchr2 1 9000 B\n")

    def run(command):
        capsys.readouterr()
        return main(command.split()), capsys.readouterr().err

    assert run(f"{SCAN} --genes genes.txt --no-report")[0] == 0
    return run


def contents():
    return {path.name: path.read_bytes() for path in Path("out").iterdir()}


def run_limited(command, kind, limit):
    return subprocess.run(
        [sys.executable, "-m", "pcadapt_core", *command.split()],
        preexec_fn=lambda: resource.setrlimit(kind, (limit, limit)),
        env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])},
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )


def test_an_export_replaces_an_export_but_no_scan(run):
    before = contents()
    code, message = run("export a.vcf --pops pops.tsv --out out")
    assert (code, contents()) == (2, before)
    assert "holds a scan" in message
    assert [run("export a.vcf --pops pops.tsv --out exported")[0] for _ in range(2)] == [0, 0]


@pytest.mark.parametrize("command", ["annotate out --top 5", SCAN])
def test_an_edited_table_is_not_replaced(run, command):
    with Path("out/outliers.tsv").open("a") as file:
        file.write("my note\n")
    before = contents()
    code, message = run(f"{command} --no-report")
    assert (code, contents()) == (2, before)
    assert "'outliers.tsv' in out changed after the scan" in message


def test_litter_is_no_obstacle_and_the_mode_stays(run):
    for name in ("._snps.tsv", "~$tables.xlsx", ".~lock.snps.tsv#"):
        Path("out", name).touch()
    Path("out").chmod(0o2770)
    assert run("annotate out --top 5 --no-report")[0] == 0
    assert stat.S_IMODE(Path("out").stat().st_mode) == 0o2770


def test_an_own_folder_in_a_read_only_one_gets_advice(run, monkeypatch):
    Path("mine").mkdir()
    monkeypatch.setattr(os, "access", lambda path, mode: Path(path).name == "mine")
    assert "name a folder inside it" in run("scan a.vcf --out mine")[1]


def test_the_files_of_an_earlier_annotation_are_found_from_elsewhere(run, monkeypatch):
    monkeypatch.chdir("out")
    assert run("annotate . --top 3 --no-report --out ../second")[0] == 0
    assert "\tgene\t" in Path("../second/outliers.tsv").read_text()
    Path("../genes.txt").unlink()
    assert "was annotated with --genes genes.txt" in run("annotate . --out ../third")[1]


def test_outliers_without_ids_are_warned_of(run):
    snps = synthetic.snp_frame(60).assign(id=".")
    synthetic.write_vcf(Path("a.vcf"), synthetic.structured(sizes=(6, 6), n_snps=60)[0], snps=snps)
    assert "outliers.ids.txt leaves out 3 outliers" in run(f"{SCAN} --top 3 --no-report")[1]


def test_a_name_that_no_font_draws_is_warned_of(run):
    Path("pops.tsv").write_text(Path("pops.tsv").read_text().replace("pop1", "\U00013000"))
    assert "No installed font can draw" in run(SCAN)[1]


@pytest.mark.parametrize("K", ["auto", "1"])
def test_too_few_snps_give_one_warning(run, K):
    synthetic.write_vcf(Path("a.vcf"), synthetic.structured(n_snps=5, planted=0)[0])
    message = run(f"scan a.vcf --method stabilized -K {K} --no-report --out out")[1]
    assert "Too few SNPs (5)" in message
    assert "structure was found" not in message
    assert "goes on beyond" not in message


def test_a_full_disk_is_one_line(run, monkeypatch):
    def write_bytes(path, content):
        raise OSError(28, "No space left on device")

    before = contents()
    with monkeypatch.context() as patched:
        patched.setattr(Path, "write_bytes", write_bytes)
        code, message = run("annotate out --top 4")
    assert (code, message.count("\n"), contents()) == (2, 1, before)
    assert "out cannot be written: No space left" in message


def test_a_cap_on_memory_is_one_line(run):
    done = run_limited(SCAN, resource.RLIMIT_AS, 400_000_000)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "out of memory: ulimit allows 0.40 GB" in done.stderr
