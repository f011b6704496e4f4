"""A format is one module and one line in the table. Everything else follows from those."""

import json

import numpy as np
import pytest

from pcadapt_core import InputError, read
from pcadapt_core.cli import main
from pcadapt_core.formats.genotypes import FORMATS
from pcadapt_core.formats.options import ReadOptions
from pcadapt_core.study.pipeline.dataset_plan import plan_dataset
from pcadapt_core.study.pipeline.datasets import scan_dataset
from tests import synthetic
from tests.formats.letters import FORMAT
from tests.study.running import config

DOSAGES = synthetic.structured(n_snps=200)[0]


@pytest.fixture
def letters(tmp_path, monkeypatch):
    monkeypatch.setitem(FORMATS, "letters", FORMAT)
    rows = ["".join(row) for row in np.array(list("xyz"))[DOSAGES]]
    (path := tmp_path / "a.letters").write_text("\n".join(["LETTERS", *rows]))
    return path


def test_the_command_and_the_report_know_it(letters, tmp_path, capsys):
    out = tmp_path / "out"
    flags = ["--alphabet", "xyz", "--method", "stabilized", "--out", str(out)]
    assert main(["scan", str(letters), *flags]) == 0
    source = json.loads((out / "run.json").read_text())["input"]
    assert (source["format"], source["options"]) == ("letters", {"alphabet": "xyz"})
    assert "a letter per call" in (out / "report.html").read_text()
    with pytest.raises(SystemExit):
        main(["scan", "--help"])
    help = " ".join(capsys.readouterr().out.split())
    assert "or letters (default" in help
    assert "for letters: the letters of 0, 1 and 2 (default: abc)" in help


def test_the_config_knows_it(letters, tmp_path):
    def planned(options):
        section = {"genotypes": [str(letters)], "read": options, "scan": {"method": "stabilized"}}
        checked = config(json.dumps({"datasets": {"own": section}}))
        return plan_dataset("own", checked["datasets"]["own"], 1, str(tmp_path))

    scan_dataset(planned({"alphabet": "xyz"}).spec("annotate"), 1, tmp_path / "out")
    assert "a letter per call" in (tmp_path / "out/report.html").read_text()
    with pytest.raises(InputError, match="did you mean 'alphabet'"):
        planned({"alphabets": "xyz"})


def test_it_is_recognised_by_its_contents(letters):
    renamed = letters.rename(letters.with_name("a.csv"))
    np.testing.assert_array_equal(read(renamed, alphabet="xyz").dosages().T, DOSAGES)


def test_its_option_is_checked_and_applies_to_it_alone(letters, tmp_path):
    assert ReadOptions.schema()["alphabet"]["type"] == "string"
    with pytest.raises(InputError, match="alphabet must be text"):
        ReadOptions.checked({"alphabet": 3})
    with pytest.raises(InputError, match="alphabet does not apply to the format vcf"):
        read(synthetic.write_vcf(tmp_path / "a.vcf", DOSAGES), alphabet="xyz")
    with pytest.raises(InputError, match=r"give --format with one of .*, letters"):
        read(letters, format="words")
