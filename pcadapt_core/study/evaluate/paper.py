"""Each number that the paper states for its simulations, beside ours.

`verdicts` has the rules. There is no verdict on a run that departs from the paper's design.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core.study.evaluate.sweep import Sweep
from pcadapt_core.study.evaluate.tables import select
from pcadapt_core.study.evaluate.verdicts import (
    INCONCLUSIVE,
    NOT_RUN,
    POINTS,
    YES,
    Claim,
    against,
    near,
    verdict_of,
    within,
)
from pcadapt_core.study.simulate.scenarios import SCENARIOS

_NAMES = {"factor": "factor model", "fst": "FST", "fmodel": "F-model", "bayescan": "BayeScan"}
# Each claim picks its own T, and the other two only make the simulation cheaper.
_NOT_OF_THE_DESIGN = {"T", "kept", "shared_ancestry"}


def compare_with_paper(
    sweep: Sweep, changed: dict[str, Any], open_choices: list[str]
) -> pd.DataFrame:
    """Return `scenario`, `claim`, `paper`, `ours` and `reproduces`.

    `changed` has the factor model's options that are not the paper's. A run may depart in the keys
    that it declares as `open_choices`; its table then spells them out, under `reading`.
    """
    rows = []
    for scenario, claims in (("divergence", _divergence), ("stepping_stone", _stepping_stone)):
        if scenario not in sweep.references:
            continue
        departures = _departures(scenario, sweep.references[scenario]) | changed
        for claim in claims(sweep):
            row = {"scenario": scenario, **claim._asdict()}
            if departures.keys() - set(open_choices):
                row["reproduces"] = "other settings"
            if open_choices:
                row["reading"] = ", ".join(f"{key} = {value}" for key, value in departures.items())
            rows.append(row)
    return pd.DataFrame(rows)


def _time(generations: int) -> str:
    """Spell T in the paper's unit, and in ours."""
    return f"{generations / 100:g} ({generations} generations)"


def _departures(scenario: str, settings: dict[str, Any]) -> dict[str, Any]:
    """These two scenarios declare the paper's design as their defaults."""
    design = SCENARIOS[scenario].declared()
    return {
        key: settings[key]
        for key, value in design.items()
        if key not in _NOT_OF_THE_DESIGN and settings[key] != value
    }


def _percent(table: pd.DataFrame, **wanted: object) -> pd.Series:
    return 100 * select(table, **wanted)["fdr"]


def _elbow(sweep: Sweep, scenario: str, stated: int) -> Claim:
    """The K after which the MSE's drop shrinks by the largest ratio."""
    mse = sweep.mse(scenario).groupby("K")["mse"].mean()
    drops = -mse.reindex(range(1, max(mse.index, default=0) + 1)).diff()
    ratios = (drops / drops.shift(-1).clip(lower=1e-12)).dropna()
    claim = "K at which the MSE levels off"
    if stated not in ratios.index:
        return Claim(claim, str(stated), "", NOT_RUN)
    return Claim(claim, str(stated), str(ratios.idxmax()), verdict_of(ratios.idxmax() == stated))


def _divergence(sweep: Sweep) -> Iterator[Claim]:
    table = sweep.fdr("divergence", T=..., sensitivity=0.5)
    means = {m: 100 * group.groupby("T")["fdr"].mean() for m, group in table.groupby("method")}
    factor = means.get("factor", pd.Series(dtype=float))
    for method in (name for name in _NAMES if name in means):
        name, mean = _NAMES[method], means[method]
        if method != "factor":
            half = f"FDR (%), factor model against {name}"
            yield against(
                f"Headline: {half}, T = {_time(200)}",
                "at most half",
                factor.loc[200:200],
                mean,
                0.5,
            )
            yield against(
                f"{half}, each T > {_time(80)}", "at most half", factor.loc[81:], mean, 0.5
            )
            yield against(f"{half}, each T", "never larger", factor, mean, 1)
        early = _percent(table, method=method, T=4)
        yield within(f"FDR (%) of {name}, T = {_time(4)}", "under 5", early, -math.inf, 5)
        stated, low, high = (
            ("under 5", -math.inf, 5) if method == "factor" else ("20 to 30", 20, 30)
        )
        yield within(
            f"FDR (%) of {name}, T = {_time(100)}",
            stated,
            _percent(table, method=method, T=100),
            low,
            high,
        )
        rising = bool(mean.is_monotonic_increasing and mean.iloc[-1] > mean.iloc[0])
        shown = "; ".join(f"{value:.1f}" for value in mean)
        yield Claim(
            f"FDR (%) of {name} as T grows",
            "rises",
            shown,
            verdict_of(rising) if len(mean) > 1 else NOT_RUN,
        )
    yield from _bayes_factors(sweep)
    by_K = sweep.fdr("divergence", T=200, K=..., sensitivity=0.5, method="factor")
    yield from _choice_of_K(by_K, f"T = {_time(200)}", "almost the same", POINTS)
    yield _elbow(sweep, "divergence", 3)


def _bayes_factors(sweep: Sweep) -> Iterator[Claim]:
    scans = (sweep.run.scores(row) for row in sweep.factor_scans("divergence", T=200))
    adaptive = [scores[scores["selected"]] for scores in scans]
    for limit, count, share in ((10, 195, 98), (1, 305, 92), (0, None, 81)):
        above = [s[s["score"] > math.log10(limit)] if limit else s for s in adaptive]
        which = f"Adaptive SNPs with a Bayes factor over {limit}" if limit else "Adaptive SNPs"
        which += f", T = {_time(200)}"
        if count:
            yield near(which, count, map(len, above), count=True)
        shares = (100 * s["factor"].isin([2, 3]).mean() for s in above)
        yield near(f"{which}: % on factors 2 and 3", share, shares)


def _choice_of_K(table: pd.DataFrame, where: str, stated: str, allowed: float) -> Iterator[Claim]:
    wide = 100 * table.pivot_table(index="replicate", columns="K", values="fdr")
    rise = wide.sub(wide.reindex(columns=[3])[3], axis=0)
    K = rise.columns.to_numpy(int)
    fewer, more = (rise.loc[:, side].mean(axis=1) for side in (K < 3, K > 3))
    yield within(
        f"Rise in FDR (points) with K < 3, {where}", "drastic", fewer, 2 * POINTS, math.inf
    )
    is_rise_stated = allowed > POINTS
    low = 0 if is_rise_stated else -allowed
    claim = within(f"Rise in FDR (points) with K > 3, {where}", stated, more, low, allowed)
    is_empty = is_rise_stated and claim.reproduces == YES and not more.any()
    yield claim._replace(reproduces=INCONCLUSIVE) if is_empty else claim


def _stepping_stone(sweep: Sweep) -> Iterator[Claim]:
    scenario = "stepping_stone"
    table = sweep.fdr(scenario, method="factor", n_per_deme=...)
    for size, sensitivity, stated in ((10, 0.5, 0), (10, 0.75, 30), (1, 0.5, 91)):
        claim = f"FDR (%) at {sensitivity:.0%} sensitivity, {size} per deme"
        yield near(claim, stated, _percent(table, n_per_deme=size, sensitivity=sensitivity))
    rows = sweep.factor_scans(scenario)
    gradients = [sweep.gradient_factor(row) for row in rows]
    usual = verdict_of(np.median(gradients) == 3) if rows else NOT_RUN
    yield Claim("Factor that shows the gradient", "3", ", ".join(map(str, gradients)), usual)
    on_gradient = (
        (scores["selected"] & (scores["factor"] == factor)).sum()
        for scores, factor in zip(map(sweep.run.scores, rows), gradients, strict=True)
    )
    yield near("Adaptive SNPs on the gradient's factor", 50, on_gradient, count=True)
    by_K = sweep.fdr(scenario, K=..., sensitivity=0.5, method="factor")
    three, four = (pd.Series([_percent(by_K, K=K).mean()]) for K in (3, 4))
    yield against("FDR (%) with K = 3 against K = 4", "smaller", three, four, 1)
    yield from _choice_of_K(by_K, "on the grid", "moderate", 30)
    yield _elbow(sweep, scenario, 4)
