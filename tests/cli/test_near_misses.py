"""Other spellings are taken, and a mistyped name is answered with the right one."""

import pytest

from pcadapt_core import InputError, load, plot, scan
from pcadapt_core.cli import main
from pcadapt_core.scanning.methods import resolve_options
from tests import synthetic

DOSAGES, HOMES = synthetic.structured(n_snps=200)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    synthetic.write_vcf(tmp_path / "in.vcf", DOSAGES)
    synthetic.write_pops(tmp_path / "pops.tsv", HOMES)

    def run(command):
        try:
            code = main(command.split())
        except SystemExit as stop:
            code = stop.code
        return code, capsys.readouterr().err

    return run


@pytest.mark.parametrize(
    ("command", "meant"),
    [
        ("fnd in.vcf --out out", "find"),
        ("find in.vcf --out out --pop pops.tsv", "--pops"),
        ("find in.vcf --out out --min_maf=0.1", "--min-maf"),
        ("find in.vcf --output out", "--out"),
        ("find in.vcf --out out -k 2", "-K"),
        ("scan in.vcf --out out --method mahalonobis", "mahalanobis"),
        ("scan in.vcf --out out --bayes-factor papper", "paper"),
        ("scan in.vcf --out out --format genpop", "genepop"),
        ("scan in.vcf --out out --format genpop --method fst", "genepop"),
        ("scan in.vcf --out out --contigs chrr2", "chr2"),
        ("scan in.vcf --out out --pops pops.tsv --pop-column populaton", "population"),
    ],
)
def test_the_command_suggests(run, command, meant):
    code, printed = run(command)
    assert (code, f"did you mean '{meant}'?" in printed) == (2, True), printed


def test_a_name_that_is_near_nothing_gets_no_suggestion(run):
    assert "did you mean" not in run("scan in.vcf --out out --method xyz")[1]
    assert "did you mean" not in run("scan in.vcf --out out --zzzzzz")[1]


def test_python_suggests_too():
    genotypes = synthetic.container(DOSAGES, HOMES)
    with pytest.raises(InputError, match="did you mean 'seed'"):
        scan(genotypes, "fst", sede=1)
    with pytest.raises(InputError, match="did you mean 'manhattan'"):
        plot(scan(genotypes, "fst"), "manhatan")


def test_stabilised_is_stabilized(run):
    assert run("scan in.vcf --out out --method Stabilised --no-report")[0] == 0
    assert load("out").method == "stabilized"
    assert scan(synthetic.container(DOSAGES), "stabilised").method == "stabilized"


@pytest.mark.parametrize(("steps", "burnin"), [(1, 0), (100, 50), (200, 100), (300, 200)])
def test_steps_alone_get_a_burn_in_that_fits(steps, burnin):
    assert resolve_options("factor", {"steps": steps}).burnin == burnin


def test_a_burn_in_that_is_given_must_fit():
    with pytest.raises(InputError, match="less than steps"):
        resolve_options("factor", {"steps": 100, "burnin": 200})
