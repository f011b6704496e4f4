"""Whether our replicates bear out a statement of the paper.

Our mean is taken as known to within two standard errors. Where that leaves the question open, so
does the verdict.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

YES, NO, INCONCLUSIVE, NOT_RUN = "yes", "no", "inconclusive", "not run"
POINTS, _SHARE_OF_COUNT = 5.0, 0.1
"""How far a percentage, or a count, may lie from the paper's."""


class Claim(NamedTuple):
    claim: str
    paper: str
    ours: str
    reproduces: str


def verdict_of(holds: object) -> str:
    return YES if holds else NO


def near(claim: str, stated: float, found: Iterable[float], *, count: bool = False) -> Claim:
    """Yes if our mean is surely within the margin of the stated value.

    The paper's value is one replicate. So the answer is no only if it is both outside the margin
    and more than two of our standard deviations away.
    """
    values = pd.Series(list(found), dtype=float).dropna()
    if values.empty:
        return Claim(claim, f"{stated:g}", "", NOT_RUN)
    margin, gap = _SHARE_OF_COUNT * stated if count else POINTS, abs(values.mean() - stated)
    verdict = INCONCLUSIVE
    if gap + _doubt(values) <= margin:
        verdict = YES
    elif len(values) > 1 and gap > max(margin, 2 * values.std()):
        verdict = NO
    return Claim(claim, f"{stated:g}", _shown(values), verdict)


def within(claim: str, stated: str, found: Iterable[float], low: float, high: float) -> Claim:
    """Yes if our mean is surely in the range, and no if it is surely outside."""
    values = pd.Series(list(found), dtype=float).dropna()
    if values.empty:
        return Claim(claim, stated, "", NOT_RUN)
    least, most = values.mean() - _doubt(values), values.mean() + _doubt(values)
    verdict = INCONCLUSIVE
    if low <= least and most <= high:
        verdict = YES
    elif most < low or high < least:
        verdict = NO
    return Claim(claim, stated, _shown(values), verdict)


def against(claim: str, stated: str, ours: pd.Series, theirs: pd.Series, ratio: float) -> Claim:
    """The claim that mean FDRs are at most `ratio` times others, in every setting of the index.

    If none is above 0, they say nothing of it.
    """
    both = pd.concat([ours, theirs], axis=1).dropna().to_numpy()
    if not len(both):
        return Claim(claim, stated, "", NOT_RUN)
    shown = "; ".join(f"{a:.1f} against {b:.1f}" for a, b in both)
    if not both.any():
        return Claim(claim, stated, shown, INCONCLUSIVE)
    return Claim(claim, stated, shown, verdict_of((both[:, 0] <= ratio * both[:, 1]).all()))


def _doubt(values: pd.Series) -> float:
    return 2 * float(values.std()) / math.sqrt(len(values)) if len(values) > 1 else math.inf


def _shown(values: pd.Series) -> str:
    # Text that starts with a hyphen would be escaped in the table, as a possible formula.
    mean = f"{values.mean():.1f}".replace("-", "\N{MINUS SIGN}")
    return f"{mean} \xb1 {values.std():.1f}" if len(values) > 1 else mean
