"""The rules by which a number of the paper is said to reproduce."""

from types import SimpleNamespace

import pandas as pd
import pytest

from pcadapt_core.formats.tables.tsv import write_tsv
from pcadapt_core.study.evaluate import paper, verdicts
from tests.study.running import plan


@pytest.mark.parametrize(
    ("stated", "found", "count", "verdict"),
    [
        (30, [35, 35], False, "yes"),
        (30, [36, 36], False, "no"),
        (30, [40, 50, 60], False, "inconclusive"),
        (30, [0, 30, 60], False, "inconclusive"),
        (29, [40, 50, 60], False, "no"),
        (30, [30], False, "inconclusive"),
        (200, [220, 220], True, "yes"),
        (200, [221, 221], True, "no"),
        (30, [], False, "not run"),
    ],
)
def test_a_wide_spread_settles_nothing(stated, found, count, verdict):
    assert verdicts.near("", stated, found, count=count).reproduces == verdict


@pytest.mark.parametrize(
    ("found", "verdict"), [([24, 26], "yes"), ([10, 40], "inconclusive"), ([2, 3], "no")]
)
def test_a_mean_must_be_surely_inside_or_outside_a_range(found, verdict):
    assert verdicts.within("", "", found, 20, 30).reproduces == verdict


@pytest.mark.parametrize(("theirs", "verdict"), [([2, 10], "yes"), ([2, 9], "no"), ([], "not run")])
def test_a_ratio_must_hold_in_every_setting(theirs, verdict):
    claim = verdicts.against("", "", pd.Series([1.0, 5.0]), pd.Series(theirs, dtype=float), 0.5)
    assert claim.reproduces == verdict


def test_rates_that_are_all_zero_support_no_claim_on_their_order():
    zero = pd.Series([0.0])
    assert verdicts.against("", "", zero, zero, 1).reproduces == "inconclusive"


def test_a_negative_mean_is_written_without_an_escape(tmp_path):
    claim = verdicts.within("rise", "small", [-3, -2, -1], 0, 5)
    write_tsv(pd.DataFrame([claim]), tmp_path / "t")
    row = (tmp_path / "t").read_text(encoding="utf-8").splitlines()[1]
    assert row == "rise\tsmall\t\N{MINUS SIGN}2.0 \xb1 1.0\tno"


@pytest.mark.parametrize(
    ("changes", "options", "declared", "verdict"),
    [
        ("{}", {}, [], "yes"),
        ("simulation: {block: true}", {}, [], "other settings"),
        ("simulation: {favoured: random}", {}, [], "other settings"),
        ("simulation: {time_scale: 2}", {}, [], "other settings"),
        ("simulation: {selfing: 0.5}", {}, [], "other settings"),
        ("{}", {"scale": True}, [], "other settings"),
        ("simulation: {time_scale: 2}", {}, ["time_scale"], "yes"),
        ("simulation: {time_scale: 2, block: true}", {}, ["time_scale"], "other settings"),
    ],
)
def test_only_the_papers_design_gets_a_verdict(changes, options, declared, verdict, monkeypatch):
    for claims in ("_divergence", "_stepping_stone"):
        monkeypatch.setattr(paper, claims, lambda sweep: [verdicts.near("", 1, [1, 1])])
    jobs = plan(changes).jobs
    references = {name: jobs.defaults(name) for name in ("divergence", "stepping_stone")}
    table = paper.compare_with_paper(SimpleNamespace(references=references), options, declared)
    assert table["reproduces"].tolist() == [verdict, verdict]
    assert ("reading" in table) == bool(declared)


@pytest.mark.parametrize(("at_4", "verdict"), [(0, "inconclusive"), (0.1, "yes")])
def test_a_moderate_rise_needs_some_rise(at_4, verdict):
    table = pd.DataFrame({"replicate": [1, 1, 2, 2], "K": [3, 4, 3, 4], "fdr": [0, at_4] * 2})
    _, more = paper._choice_of_K(table, "", "moderate", 30)
    assert more.reproduces == verdict
