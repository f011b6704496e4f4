"""The command, and the folder that it writes."""

import hashlib
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import pcadapt_core
from pcadapt_core import InputError, load, plot, read, save, scan
from pcadapt_core.cli import main
from pcadapt_core.formats.genotypes.plink import write_bed
from pcadapt_core.results import output
from tests import synthetic

DOSAGES, HOMES = synthetic.structured(n_snps=400, planted=9)
AWKWARD = ["=1+1", "@x", "-2", "NA", "'a", "007", 'q"r', "<img/src=x>", "$a$_{"]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    synthetic.write_vcf(tmp_path / "in.vcf", DOSAGES)
    synthetic.write_pops(tmp_path / "pops.tsv", HOMES)
    return lambda command: (main(command.split()), capsys.readouterr().err)


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_a_scan_writes_the_promised_files_and_its_record_reproduces_it(run):
    code, printed = run("scan in.vcf --out out --pops pops.tsv --seed 7")
    assert code == 0
    assert "75 individuals x 400 records, ploidy 2" in printed
    record, snps = (
        json.loads(Path("out/run.json").read_text()),
        pd.read_csv("out/snps.tsv", sep="\t"),
    )
    assert " ".join(snps) == "record chrom pos id status score log10_bf posterior factor qvalue"
    assert (record["format_version"], record["seed"], record["counts"]) == (3, 7, {"ok": 400})
    assert {"pi", "c2", "rho2", "sigma2", "mse", "rhat", "ess"} <= record["estimates"].keys()
    assert (
        record["input"]["files"][0]["sha256"]
        == hashlib.sha256(Path("in.vcf").read_bytes()).hexdigest()
    )
    assert set(record["files"]) == contents("out").keys() - {"run.json"}
    again = scan(
        read("in.vcf", **record["input"]["options"]), record["method"], **record["parameters"]
    )
    pd.testing.assert_frame_equal(load("out").snps, again.snps, check_categorical=False)
    pd.testing.assert_frame_equal(load("out").factors, again.factors, check_dtype=False)


@pytest.mark.parametrize("threads", [1, 2])
def test_the_record_identifies_every_file_that_was_read(run, threads):
    write_bed(read("in.vcf"), Path("in"))
    assert run(f"scan in --out out --pops pops.tsv --method fst --threads {threads}")[0] == 0
    expected = [
        {"path": name, "sha256": hashlib.sha256(Path(name).read_bytes()).hexdigest()}
        for name in ("in.bed", "in.bim", "in.fam", "pops.tsv")
    ]
    assert load("out").source["files"] == expected
    assert read("in", pops="pops.tsv").source["files"] == expected


@pytest.mark.parametrize("method", ["stabilized", "mahalanobis", "fst", "fmodel"])
def test_each_method_gives_a_report_and_lists(run, method):
    assert run(f"scan in.vcf --out out --pops pops.tsv --method {method} --top 9")[0] == 0
    assert "<strong>9 outliers</strong>" in Path("out/report.html").read_text()
    assert Path("out/outliers.ids.txt").read_text().split() == [f"rs{i}" for i in range(9)]
    assert Path("out/outliers.positions.txt").read_text().startswith("chr1\t1000\n")


@pytest.mark.skipif(
    not (shutil.which("plink1.9") and shutil.which("vcftools")), reason="needs PLINK and vcftools"
)
def test_plink_and_vcftools_take_the_lists(run):
    run("scan in.vcf --out out --top 9 --no-report")
    for selection in ("out/outliers.ids.txt", "range out/outliers.ranges.txt"):
        subprocess.run(
            f"plink1.9 --vcf in.vcf --extract {selection} --make-bed --out p".split(), check=True
        )
        assert list(read("p.bed").snps["id"]) == [f"rs{i}" for i in range(9)]
    subprocess.run(
        ["vcftools", "--vcf", "in.vcf", "--positions", "out/outliers.positions.txt", "--012"],
        check=True,
    )
    assert read("out.012").dosages().tolist() == DOSAGES[:, :9].T.tolist()


def test_no_outliers_is_a_stated_result(run):
    synthetic.write_vcf(Path("in.vcf"), synthetic.structured(planted=0)[0])
    assert "No outliers (q < 0.001)" in run("scan in.vcf --out out --fdr 0.001")[1]
    assert "Nothing is significant" in Path("out/report.html").read_text()


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("scan none.vcf --out out", "none.vcf does not exist"),
        ("scan in.vcf --out out -K 74", "K must be"),
        ("scan in.vcf --out out --method fst", "--pops"),
        ("scan in.vcf --out out --method fst --pops pops.tsv --beta 0", "beta does not apply"),
        ("scan in.vcf --out out --method fst --pops pops.tsv --fdr 0.1", "no q-values"),
        ("scan in.vcf --out out --flank 10", "only together with gene_sets"),
        ("scan in.vcf --out out --min-maf 0.5 --max-missing -1", "max_missing must be"),
        ("scan in.vcf --out pops.tsv", "a file is in the way"),
        ("scan in.vcf --out .", "current folder"),
        ("annotate . --out out", "not a scan's result"),
        ("export in.vcf --out out", "--pops"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(run, command, message):
    code, printed = run(command)
    assert (code, message in printed) == (2, True), printed
    assert contents(".").keys() == {"in.vcf", "pops.tsv"}


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError("No space left on device")])
def test_an_earlier_result_survives_a_failed_run(run, monkeypatch, failure):
    run("scan in.vcf --out out --no-report")
    before = contents("out")

    def fail(*args, **kwargs):
        raise failure

    monkeypatch.setattr(output, "write_result", fail)
    assert run("scan in.vcf --out out --no-report --seed 2")[0] in (2, 130)
    assert contents("out") == before
    assert sorted(path.name for path in Path().iterdir()) == ["in.vcf", "out", "pops.tsv"]


def test_an_earlier_result_survives_a_kill_between_the_two_renames(run):
    run("scan in.vcf --out out --no-report")
    before = contents("out")
    program = (
        "import os, pathlib; from pcadapt_core.results.folder import replacing; move = os.rename\n"
        "os.rename = lambda a, b: (move(a, b), os._exit(9))\n"
        "with replacing(pathlib.Path('out')): pass"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 9
    assert run("scan none.vcf --out out")[0] == 2
    assert contents("out") == before


def test_a_users_own_file_is_never_replaced(run):
    run("scan in.vcf --out out --no-report")
    Path("out/notes.txt").write_text("mine")
    assert "'notes.txt', which no scan wrote" in run("scan in.vcf --out out")[1]


def test_annotation_is_added_in_steps_and_leaves_the_scores(run):
    Path("genes").write_text("1 500 1500 FIRST\n2 1 2 FAR\n")
    run("scan in.vcf --out out --top 9 --no-report")
    before = contents("out")["snps.tsv"]
    assert run("annotate out --genes genes")[0] == 0
    assert list(pd.read_csv("out/outliers.tsv", sep="\t")["gene"]) == ["FIRST"] * 9
    assert contents("out")["snps.tsv"] == before


def test_export_numbers_the_loci_and_keeps_every_record(run):
    assert run("export in.vcf --pops pops.tsv --contigs chr2 --out out")[0] == 0
    assert pd.read_csv("out/loci.tsv", sep="\t")["locus"].fillna(0).tolist() == [0] * 200 + [
        *range(1, 201)
    ]
    alleles = DOSAGES[:25, 200].sum()
    assert f"[pop]=1\n1 50 2 {alleles} {50 - alleles}\n" in Path("out/bayescan.txt").read_text()


def test_users_text_stays_text(tmp_path):
    genotypes = synthetic.container(DOSAGES, HOMES, placed=True)
    genotypes.snps.loc[:8, "id"] = AWKWARD
    genotypes.samples["population"] = [AWKWARD[-1 - home] + "\t" for home in HOMES]
    save(scan(genotypes, K=2), tmp_path / "out", top=9)
    assert list(load(tmp_path / "out").snps["id"][:9]) == AWKWARD
    assert list(load(tmp_path / "out").factors["population"]) == list(
        genotypes.samples["population"]
    )
    assert "\t'=1+1\t" in (tmp_path / "out/snps.tsv").read_text()
    assert "<img/src" not in (tmp_path / "out/report.html").read_text()
    cells = openpyxl.load_workbook(tmp_path / "out/tables.xlsx")["outliers"]["D"][1:]
    assert {(cell.value, cell.data_type) for cell in cells} == {(name, "s") for name in AWKWARD}


def test_a_result_of_format_version_1_opens_whole_and_a_later_one_is_refused(tmp_path):
    folder = shutil.copytree(Path(__file__).parents[1] / "stored/version_1", tmp_path / "old")
    result = load(folder)
    assert (len(result.snps), len(result.factors), result.estimates["K"]) == (60, 20, 1)
    assert result.snps["id"][0] == "=1+1"
    assert result.k_curve["chosen"].sum() == 1
    record = folder / "run.json"
    record.write_text(record.read_text().replace('"format_version": 1', '"format_version": 4'))
    with pytest.raises(InputError, match="upgrade"):
        load(folder)


def test_a_plot_stays_legible_with_thousands_of_contigs():
    genotypes = synthetic.container(synthetic.structured(n_snps=4000)[0], placed=True)
    genotypes.snps["chrom"] = [f"scaffold_{i // 2}" for i in range(4000)]
    result = scan(genotypes, "stabilized")
    for kind in ("manhattan", "contigs"):
        assert len(plot(result, kind).axes[0].get_xticks()) <= 30
    with pytest.raises(InputError, match="no 'map' plot"):
        plot(result, "map")


def test_the_public_surface_is_what_the_manual_lists():
    manual = (Path(__file__).parents[2] / "docs/python.md").read_text()
    listed = re.findall(r"^\| `(\w+)[(`]", manual, re.MULTILINE)
    assert sorted([*listed, "__version__"]) == pcadapt_core.__all__
