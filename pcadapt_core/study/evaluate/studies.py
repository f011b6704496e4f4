"""The tables of a study: each method as its own users would read it, against the truth."""

from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core.stats.constants import DEFAULT_FDR
from pcadapt_core.study.evaluate.rates import (
    SENSITIVITIES,
    average_precision,
    call_rates,
    fdr_at_sensitivity,
)
from pcadapt_core.study.evaluate.regions import by_region
from pcadapt_core.study.evaluate.run import Row, Run

_LABELS = ["case", "method", "replicate"]
# The columns of release 1.0 come first.
_FIRST = ["K", "fdr_25", "fdr_50", "fdr_75", "calls", "realised_fdr", "power", "over_10", "seconds"]
_MEDIANS = ("K", "calls", "seconds", "cpu_seconds", "own_regions")
_TEXTS = ("unit", "note", "curve", "data")


def study_table(run: Run) -> pd.DataFrame:
    """Return one row per case, method and replicate."""
    records = [_record(row, *next(run.chains(row))) for row in run.rows]
    table = pd.DataFrame(records).astype({"K": "Int64", "calls": "Int64", "over_10": "Int64"})
    return table[list(dict.fromkeys([*_LABELS, *_FIRST, *table.columns]))]


def study_summary(table: pd.DataFrame) -> pd.DataFrame:
    """Average over replicates; `K`, the times and the numbers of calls and regions are medians.

    `without_calls` counts the replicates with no call, and `_se` is the standard error of a mean.
    """
    no_call = (table["calls"] == 0).astype("Int64")
    groups = table.assign(no_call=no_call).groupby(["case", "method"], sort=False)
    numbers = [name for name in table if name not in (*_LABELS, *_TEXTS)]
    summary = groups.agg({name: "median" if name in _MEDIANS else "mean" for name in numbers})
    summary.insert(len(_FIRST), "replicates", groups.size())
    summary = summary.assign(
        average_precision_se=groups["average_precision"].sem(),
        realised_fdr_se=groups["realised_fdr"].sem(),
        without_calls=groups["no_call"].sum(min_count=1),
        **{name: groups[name].first() for name in _TEXTS if name in table},
    )
    return summary.astype({"K": float, "calls": float}).reset_index()


def makes_calls(scores: pd.DataFrame) -> bool:
    return "qvalue" in scores or "called" in scores


def as_users_read(scores: pd.DataFrame, *, two_sided: bool = False) -> pd.DataFrame:
    """Return the table with `called`, and with the `score` that a user would sort it by.

    Unless `two_sided`, evidence of balancing selection is none of local adaptation, as in
    `ScanResult.outliers`. Such SNPs follow all others, the most balanced last.
    """
    score = scores["score"].astype(float)
    called = scores.get("qvalue", pd.Series(np.nan, scores.index)) < DEFAULT_FDR
    if "called" in scores:
        called = scores["called"] == 1
    if "alpha" in scores and not two_sided:
        balancing = scores["alpha"] <= 0
        # A chain of finite length gives many SNPs the top score; their effects tell them apart.
        score += 1e-9 * scores["alpha"].abs()
        score = score.mask(balancing, 2 * score.min() - 1 - score)
        called &= ~balancing
    return scores.assign(score=score, called=called)


def measures(snps: pd.DataFrame, near: float | None, *, has_calls: bool = True) -> dict[str, float]:
    """Score the output of `as_users_read`, joined to the truth: by region if `near` is given."""
    units = snps if near is None else by_region(snps, near)
    score, selected = units["score"].to_numpy(float), units["selected"].to_numpy(bool)
    found = {f"fdr_{100 * s:.0f}": fdr_at_sensitivity(score, selected, s) for s in SENSITIVITIES}
    rates = call_rates(units["called"].to_numpy(bool), selected)
    found |= rates if has_calls else dict.fromkeys(rates, np.nan)
    found["average_precision"] = average_precision(score, selected)
    if near is not None and "region" in snps:
        found |= _of_own_regions(snps, near)
    return found


def _of_own_regions(snps: pd.DataFrame, near: float) -> dict[str, float]:
    """For a method that reports regions, apply the same rule to the best SNP of each."""
    leads = snps[snps["called"]].groupby("region")["score"].idxmax()
    units = by_region(snps.assign(called=snps.index.isin(leads)), near)
    true, sites = (units["called"] & units["selected"]).sum(), units["selected"].sum()
    return {
        "own_regions": len(leads),
        "own_regions_fdr": (len(leads) - true) / max(1, len(leads)),
        "own_regions_power": true / sites if sites else np.nan,
    }


def _record(row: Row, fit: dict[str, Any], scores: pd.DataFrame) -> dict[str, Any]:
    record = {key: row[key] for key in _LABELS}
    K = fit.get("K", row["K"])
    record |= {"K": None if K == "auto" else K, "seconds": fit["seconds"]}
    snps, calls = as_users_read(scores, two_sided=row["two_sided"]), makes_calls(scores)
    found = measures(snps, row["near"], has_calls=calls)
    # In real data, a call outside the known loci may well be true.
    record |= dict.fromkeys(found, np.nan) | {"calls": found["calls"]} if row["known"] else found
    # The paper counts the selected SNPs whose Bayes factor in its mixture model is over 10.
    over_10 = ((scores["score"] > 1) & scores["selected"]).sum()
    record["over_10"] = over_10 if "pi" in fit else np.nan
    record["cpu_seconds"] = fit["cpu_seconds"]
    record["unit"] = "SNP" if row["near"] is None else "region"
    record |= {"note": row["note"]} if row["note"] else {}
    record["share_called"] = snps["called"].mean() if calls else np.nan
    record["set_aside"] = fit.get("set_aside", np.nan)
    return record | row.get("point", {})
