"""The rules by which a number of the paper is said to reproduce."""

import pandas as pd
import pytest

from pcadapt_core.formats.tables.tsv import write_tsv
from pcadapt_core.study.evaluate import paper


@pytest.mark.parametrize(
    ("stated", "found", "count", "verdict"),
    [
        (30, [35, 35], False, True),
        (30, [36, 36], False, False),
        (30, [40, 50, 60], False, True),
        (29, [40, 50, 60], False, False),
        (200, [220], True, True),
        (200, [221], True, False),
        (30, [], False, None),
    ],
)
def test_a_value_is_near_within_a_margin_or_two_deviations(stated, found, count, verdict):
    assert paper._near("", stated, found, count=count).reproduces is verdict


@pytest.mark.parametrize(("theirs", "verdict"), [([2, 10], True), ([2, 9], False), ([], None)])
def test_a_ratio_must_hold_in_every_setting(theirs, verdict):
    claim = paper._against("", "", pd.Series([1.0, 5.0]), pd.Series(theirs, dtype=float), 0.5)
    assert claim.reproduces is verdict


def test_a_negative_mean_is_written_without_an_escape(tmp_path):
    write_tsv(pd.DataFrame([paper._within("rise", "small", [-3, -2, -1], 0, 5)]), tmp_path / "t")
    row = (tmp_path / "t").read_text(encoding="utf-8").splitlines()[1]
    assert row == "rise\tsmall\t\N{MINUS SIGN}2.0 \xb1 1.0\tFalse"
