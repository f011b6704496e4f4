"""Each number that the paper states for its simulations, beside ours.

A stated value reproduces if our mean is within 5 points of it (10% for a count), or within two of
our standard deviations over replicates. A stated range or order reproduces if our mean obeys it.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from pcadapt_core.study.evaluate.sweep import Sweep
from pcadapt_core.study.evaluate.tables import select

_POINTS, _SHARE_OF_COUNT = 5.0, 0.1
_NAMES = {"factor": "factor model", "fst": "FST", "fmodel": "F-model", "bayescan": "BayeScan"}
_SHARED_SETTINGS = {"s": 0.1, "Ne": 1000, "generations": 100, "founder_min_maf": 0.05}
_PAPER_SETTINGS = {
    "divergence": {"snps": 10_000, "selected": 100, "n_per_deme": 50, "migration": 0, "paper_K": 3},
    "stepping_stone": {"snps": 2050, "selected": 50, "n_per_deme": 10, "side": 10, "paper_K": 4},
}


class Claim(NamedTuple):
    claim: str
    paper: str
    ours: str
    reproduces: bool | None


def compare_with_paper(sweep: Sweep) -> pd.DataFrame:
    """Return `scenario`, `claim`, `paper`, `ours` and `reproduces`."""
    rows = []
    for scenario, claims in (("divergence", _divergence), ("stepping_stone", _stepping_stone)):
        if scenario in sweep.references:
            settings = _SHARED_SETTINGS | _PAPER_SETTINGS[scenario]
            comparable = (
                settings.items() <= {k: sweep.references[scenario][k] for k in settings}.items()
            )
            for claim in claims(sweep):
                verdict = {True: "yes", False: "no", None: "not run"}[claim.reproduces]
                verdict = verdict if comparable else "other settings"
                rows.append({"scenario": scenario, **claim._asdict(), "reproduces": verdict})
    return pd.DataFrame(rows)


def _shown(values: pd.Series) -> str:
    # Text that starts with a hyphen would be escaped in the table, as a possible formula.
    mean = f"{values.mean():.1f}".replace("-", "\N{MINUS SIGN}")
    return mean + (f" \xb1 {values.std():.1f}" if len(values) > 1 else "")


def _near(claim: str, stated: float, found: Iterable[float], *, count: bool = False) -> Claim:
    values = pd.Series(list(found), dtype=float).dropna()
    if values.empty:
        return Claim(claim, f"{stated:g}", "", None)
    allowed = max(_SHARE_OF_COUNT * stated if count else _POINTS, 2 * np.nan_to_num(values.std()))
    return Claim(claim, f"{stated:g}", _shown(values), bool(abs(values.mean() - stated) <= allowed))


def _within(claim: str, stated: str, found: Iterable[float], low: float, high: float) -> Claim:
    values = pd.Series(list(found), dtype=float).dropna()
    if values.empty:
        return Claim(claim, stated, "", None)
    return Claim(claim, stated, _shown(values), bool(low <= values.mean() <= high))


def _against(claim: str, stated: str, ours: pd.Series, theirs: pd.Series, ratio: float) -> Claim:
    """The claim that mean FDRs are at most `ratio` times others, in every setting of the index."""
    both = pd.concat([ours, theirs], axis=1).dropna().to_numpy()
    shown = "; ".join(f"{a:.1f} against {b:.1f}" for a, b in both)
    return Claim(
        claim, stated, shown, bool((both[:, 0] <= ratio * both[:, 1]).all()) if shown else None
    )


def _percent(table: pd.DataFrame, **wanted: object) -> pd.Series:
    return 100 * select(table, **wanted)["fdr"]


def _elbow(sweep: Sweep, scenario: str, stated: int) -> Claim:
    """The K after which the MSE's drop shrinks by the largest ratio."""
    mse = sweep.mse(scenario).groupby("K")["mse"].mean()
    drops = -mse.reindex(range(1, max(mse.index, default=0) + 1)).diff()
    ratios = (drops / drops.shift(-1).clip(lower=1e-12)).dropna()
    claim = "K at which the MSE levels off"
    if stated not in ratios.index:
        return Claim(claim, str(stated), "", None)
    return Claim(claim, str(stated), str(ratios.idxmax()), bool(ratios.idxmax() == stated))


def _divergence(sweep: Sweep) -> Iterator[Claim]:
    table = sweep.fdr("divergence", T=..., sensitivity=0.5)
    means = {m: 100 * group.groupby("T")["fdr"].mean() for m, group in table.groupby("method")}
    factor = means.get("factor", pd.Series(dtype=float))
    for method in (name for name in _NAMES if name in means):
        name, mean = _NAMES[method], means[method]
        if method != "factor":
            half = f"FDR (%), factor model against {name}"
            yield _against(
                f"Headline: {half}, T = 2", "at most half", factor.loc[200:200], mean, 0.5
            )
            yield _against(f"{half}, each T > 0.8", "at most half", factor.loc[81:], mean, 0.5)
            yield _against(f"{half}, each T", "never larger", factor, mean, 1)
        yield _within(
            f"FDR (%) of {name}, T = 0.04", "under 5", _percent(table, method=method, T=4), 0, 5
        )
        stated, low, high = ("under 5", 0, 5) if method == "factor" else ("20 to 30", 20, 30)
        yield _within(
            f"FDR (%) of {name}, T = 1", stated, _percent(table, method=method, T=100), low, high
        )
        rising = bool(mean.is_monotonic_increasing and mean.iloc[-1] > mean.iloc[0])
        shown = "; ".join(f"{value:.1f}" for value in mean)
        yield Claim(
            f"FDR (%) of {name} as T grows", "rises", shown, rising if len(mean) > 1 else None
        )
    yield from _bayes_factors(sweep)
    by_K = sweep.fdr("divergence", T=200, K=..., sensitivity=0.5, method="factor")
    yield from _choice_of_K(by_K, "T = 2", "almost the same", _POINTS)
    yield _elbow(sweep, "divergence", 3)


def _bayes_factors(sweep: Sweep) -> Iterator[Claim]:
    scans = (sweep.run.scores(row) for row in sweep.factor_scans("divergence", T=200))
    adaptive = [scores[scores["selected"]] for scores in scans]
    for limit, count, share in ((10, 195, 98), (1, 305, 92), (0, None, 81)):
        above = [s[s["score"] > math.log10(limit)] if limit else s for s in adaptive]
        which = f"Adaptive SNPs with a Bayes factor over {limit}" if limit else "Adaptive SNPs"
        which += ", T = 2"
        if count:
            yield _near(which, count, map(len, above), count=True)
        shares = (100 * s["factor"].isin([2, 3]).mean() for s in above)
        yield _near(f"{which}: % on factors 2 and 3", share, shares)


def _choice_of_K(table: pd.DataFrame, where: str, stated: str, allowed: float) -> Iterator[Claim]:
    wide = 100 * table.pivot_table(index="replicate", columns="K", values="fdr")
    rise = wide.sub(wide.reindex(columns=[3])[3], axis=0)
    K = rise.columns.to_numpy(int)
    fewer, more = (rise.loc[:, side].mean(axis=1) for side in (K < 3, K > 3))
    yield _within(f"Rise in FDR (points) with K < 3, {where}", "drastic", fewer, 2 * _POINTS, 100)
    low = 0 if allowed > _POINTS else -allowed
    yield _within(f"Rise in FDR (points) with K > 3, {where}", stated, more, low, allowed)


def _stepping_stone(sweep: Sweep) -> Iterator[Claim]:
    scenario = "stepping_stone"
    table = sweep.fdr(scenario, method="factor", n_per_deme=...)
    for size, sensitivity, stated in ((10, 0.5, 0), (10, 0.75, 30), (1, 0.5, 91)):
        claim = f"FDR (%) at {sensitivity:.0%} sensitivity, {size} per deme"
        yield _near(claim, stated, _percent(table, n_per_deme=size, sensitivity=sensitivity))
    rows = sweep.factor_scans(scenario)
    gradients = [sweep.gradient_factor(row) for row in rows]
    usual = bool(np.median(gradients) == 3) if rows else None
    yield Claim("Factor that shows the gradient", "3", ", ".join(map(str, gradients)), usual)
    on_gradient = (
        (scores["selected"] & (scores["factor"] == factor)).sum()
        for scores, factor in zip(map(sweep.run.scores, rows), gradients, strict=True)
    )
    yield _near("Adaptive SNPs on the gradient's factor", 50, on_gradient, count=True)
    by_K = sweep.fdr(scenario, K=..., sensitivity=0.5, method="factor")
    three, four = (pd.Series([_percent(by_K, K=K).mean()]) for K in (3, 4))
    yield _against("FDR (%) with K = 3 against K = 4", "smaller", three, four, 1)
    yield from _choice_of_K(by_K, "on the grid", "moderate", 30)
    yield _elbow(sweep, scenario, 4)
