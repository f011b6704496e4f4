"""One module and one table entry are all that the command and the report need."""

from dataclasses import make_dataclass, replace
from pathlib import Path

import numpy as np
import pytest

from pcadapt_core import load, plot
from pcadapt_core.cli import main
from pcadapt_core.common.kinds import Number
from pcadapt_core.common.options import option
from pcadapt_core.model.options import ScanOptions
from pcadapt_core.scanning.methods import METHODS
from tests import synthetic
from tests.scanning import added_method

DOSAGES, _ = synthetic.structured(n_snps=50)


@pytest.fixture(autouse=True)
def added(monkeypatch, tmp_path):
    monkeypatch.setitem(METHODS, "diversity", added_method.METHOD)
    monkeypatch.chdir(tmp_path)
    synthetic.write_vcf(Path("in.vcf"), DOSAGES)


def run(options):
    return main(f"scan in.vcf --out out {options}".split())


def test_the_command_takes_its_option_and_the_report_describes_it():
    assert run("--method diversity --power 2") == 0
    result, frequency = load("out"), DOSAGES.mean(axis=0) / 2
    np.testing.assert_allclose(result.snps["score"], (2 * frequency * (1 - frequency)) ** 2, 1e-6)
    assert list(result.snps)[-2:] == ["score", "diversity"]
    assert plot(result).axes[0].get_ylabel() == "Diversity"
    page = Path("out/report.html").read_text()
    assert "using heterozygosity to the power 2 (seed 1)" in page
    assert "Nei M (1973)" in page


def test_the_help_lists_it(capsys):
    with pytest.raises(SystemExit):
        run("--help")
    shown = " ".join(capsys.readouterr().out.split())
    assert "or diversity (default: factor)" in shown
    assert "diversity: --power X the exponent (default: 1)" in shown


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--method diversity --power 9", "power must be a number from 0 to 5"),
        ("--power 2", "power does not apply to the method factor"),
        ("--method diversity --fdr 0.1", "no q-values"),
    ],
)
def test_its_options_are_checked(options, message, capsys):
    assert run(options) == 2
    assert message in capsys.readouterr().err


def test_its_stored_result_still_opens_where_it_is_not_installed(monkeypatch):
    run("--method diversity --no-report")
    monkeypatch.delitem(METHODS, "diversity")
    assert main(["annotate", "out", "--top", "3"]) == 0
    assert "using the method diversity" in Path("out/report.html").read_text()


def test_columns_that_clash_or_are_not_as_declared_are_refused(monkeypatch):
    with pytest.raises(TypeError, match="a column pos"):
        replace(added_method.METHOD, columns=("pos",))
    monkeypatch.setitem(METHODS, "diversity", replace(added_method.METHOD, columns=("other",)))
    with pytest.raises(TypeError, match="declares the columns"):
        run("--method diversity")


@pytest.mark.parametrize("name", ["beta", "scale", "flank"])
def test_an_option_whose_name_is_taken_is_refused_by_name(monkeypatch, name):
    fields = [(name, float, option(1.0, Number(0, 5), "something new"))]
    options = make_dataclass("Options", fields, bases=(ScanOptions,), frozen=True, kw_only=True)
    monkeypatch.setitem(METHODS, "diversity", replace(added_method.METHOD, own_options=options))
    with pytest.raises(TypeError, match=f"{name}; rename"):
        run("--method diversity")
