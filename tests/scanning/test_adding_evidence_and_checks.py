"""One module and one line in a table reach the flags, the tables and the report, for any data."""

import base64
import gzip
import json
import pickle
import re
from pathlib import Path

import numpy as np
import pytest

from pcadapt_core import load
from pcadapt_core.checks import CHECKS
from pcadapt_core.cli import main
from pcadapt_core.evidence import EVIDENCE
from pcadapt_core.scanning.methods import resolve_options
from tests import sequenced, synthetic

DOSAGES, HOMES = synthetic.structured(sizes=(30, 30, 30), n_snps=1500)
NEUTRAL_ROW, POSITION, WINDOW = 605, 606_000, "window_neg_log10_p"
INPUTS = {
    "calls": "in.vcf",
    "streamed calls": "in.vcf --fit-snps 1000",
    "pools": "in.baypass --pool-size 30 --snp-table snps.tsv",
    "streamed pools": "in.baypass --pool-size 30 --snp-table snps.tsv --fit-snps 1000",
}


@pytest.fixture(autouse=True)
def added(monkeypatch, tmp_path):
    monkeypatch.setitem(EVIDENCE.modules, "toy", "tests.scanning.toy_evidence")
    monkeypatch.setitem(CHECKS.modules, "toy", "tests.scanning.toy_check:EndsInFive")
    monkeypatch.chdir(tmp_path)
    synthetic.write_vcf(Path("in.vcf"), DOSAGES)
    sequenced.write_baypass(Path("in.baypass"), *sequenced.pooled(DOSAGES, HOMES, 80))
    synthetic.snp_frame(1500).to_csv("snps.tsv", sep="\t", index=False)


def find(flags):
    assert main(f"find {flags} --out out".split()) == 0
    return load("out")


def content(page):
    packed = re.search(r'id="content">([^<]+)', page)[1]
    return json.loads(gzip.decompress(base64.b64decode(packed)))


@pytest.mark.parametrize("kind", INPUTS)
def test_both_reach_the_tables_the_summary_and_the_report(kind, capsys):
    result = find(f"{INPUTS[kind]} --toy-at {POSITION}")
    snps, toy = result.snps, result.snps.loc[NEUTRAL_ROW]
    assert result.estimates.get("streamed", False) == kind.startswith("streamed")
    own = ["outlier_neg_log10_p", "outlier_qvalue", "toy_neg_log10_p", "toy_qvalue"]
    assert list(snps)[6:] == ["neg_log10_p", "qvalue", "factor", "region", "flags", WINDOW, *own]
    assert toy["toy_qvalue"] == pytest.approx(1e-30 * snps["score"].count(), rel=1e-3)
    assert toy["outlier_qvalue"] > 0.1
    harmonic = 2 / (10.0 ** snps["outlier_neg_log10_p"] + 10.0 ** snps["toy_neg_log10_p"])
    np.testing.assert_allclose(snps["neg_log10_p"], -np.log10(harmonic), atol=1e-4)
    assert result.regions.loc[0, ["lead_id", "flags"]].tolist() == ["rs605", "unlucky"]
    assert set(snps["id"][snps["flags"] == "unlucky"]) >= {"rs5", "rs605"}

    said, page = capsys.readouterr().err, Path("out/report.html").read_text()
    assert "Flagged unlucky" in said
    assert re.search("checked for .*unlucky ids", said)
    assert "a toy test at position 606000" in page
    assert "Toy A (2000)" in page
    assert content(page)["flags"]["unlucky"] == "The id ends in 5. Chance. Rename it."
    assert "toy_qvalue" in [c["name"] for c in content(page)["tables"]["outliers"]["columns"]]


def test_the_help_lists_the_option_and_the_switch_turns_the_check_off(capsys):
    with pytest.raises(SystemExit):
        main(["find", "--help"])
    assert "--toy-at X the position that the toy" in " ".join(capsys.readouterr().out.split())
    assert find("in.vcf --no-report --no-artefact-checks").snps["flags"].isna().all()


def test_the_options_can_be_sent_to_another_process():
    options = resolve_options("find", {"toy_at": 5, "labels": False})
    assert pickle.loads(pickle.dumps(options)) == options


def test_a_test_along_the_genome_has_its_own_columns_or_is_said_to_be_skipped(monkeypatch):
    monkeypatch.setitem(EVIDENCE.modules, "toy", "tests.scanning.toy_evidence:ALONG_THE_GENOME")
    snps = find("in.vcf --no-report").snps
    assert list(snps)[-3:] == ["flags", WINDOW, "toy_neg_log10_p"]
    np.testing.assert_allclose(snps["toy_neg_log10_p"][:100], snps["neg_log10_p"][1:101], atol=0.01)
    result = find(f"{INPUTS['pools']} --no-report")
    assert list(result.snps)[-1] == WINDOW
    assert "Skipped: the toy test, because it needs individuals." in result.estimates["steps_taken"]


def test_an_older_result_is_not_said_to_have_had_the_new_test(tmp_path):
    stored = Path(__file__).parents[1] / "stored/version_2"
    assert main(["annotate", str(stored), "--out", "out"]) == 0
    assert "toy" not in re.sub(r"<script.*", "", Path("out/report.html").read_text(), flags=re.S)
