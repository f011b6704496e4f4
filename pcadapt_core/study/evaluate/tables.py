"""The long tables of a sweep, and the tables of a study."""

from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core.stats.qvalues import DEFAULT_FDR
from pcadapt_core.study.evaluate.rates import SENSITIVITIES, call_rates, fdr_at_sensitivity
from pcadapt_core.study.evaluate.run import Run

_KEYS = ["scenario", "T", "K", "n_per_deme", "replicate", "chain", "method"]
_SWEPT = ["s", "Ne", "migration"]


def sweep_tables(run: Run) -> dict[str, pd.DataFrame]:
    """Return `fdr`, the factor model's `fits`, and the `timings`."""
    fdr, fits, timings = [], [], []
    for row in run.rows:
        for fit, scores in run.chains(row):
            labels = row | {"chain": fit["chain"]}
            timings.append(labels | {"seconds": fit["seconds"]})
            fdr += [labels | {"sensitivity": s, "fdr": _fdr(scores, s)} for s in SENSITIVITIES]
            if row["method"] == "factor":
                worst = max(fit.get("rhat", {}).values(), default=np.nan)
                fits.append(labels | {"mse": fit["mse"], "pi": fit["pi"], "worst_rhat": worst})
    return {
        "fdr": _long(fdr, ["sensitivity", "fdr"]),
        "fits": _long(fits, ["mse", "pi", "worst_rhat"]),
        "timings": _long(timings, ["seconds"]),
    }


def select(table: pd.DataFrame, **wanted: Any) -> pd.DataFrame:
    """Return the rows with these values. None matches a missing value."""
    keep = np.ones(len(table), bool)
    for name, value in wanted.items():
        found = table[name].isna() if value is None else table[name] == value
        keep &= found.fillna(False).to_numpy(bool)
    return table[keep]


def study_table(run: Run) -> pd.DataFrame:
    """Return one row per case, method and replicate."""
    records = []
    for row in run.rows:
        fit, scores = next(run.chains(row))
        record = {key: row[key] for key in ("case", "method", "replicate")}
        record |= {"K": fit.get("K", row["K"])}
        record |= {f"fdr_{100 * s:.0f}": _fdr(scores, s) for s in SENSITIVITIES}
        record |= dict.fromkeys(("calls", "realised_fdr", "power"), np.nan)
        if "qvalue" in scores:
            # As in `ScanResult.outliers`, evidence of balancing selection is no call.
            called = (scores["qvalue"] < DEFAULT_FDR) & (scores.get("alpha", 1) > 0)
            record |= call_rates(called.to_numpy(), scores["selected"].to_numpy())
        record["over_10"] = (
            ((scores["score"] > 1) & scores["selected"]).sum() if "pi" in fit else np.nan
        )
        records.append(record | {"seconds": fit["seconds"]})
    return pd.DataFrame(records).astype({"K": "Int64", "calls": "Int64", "over_10": "Int64"})


def study_summary(table: pd.DataFrame) -> pd.DataFrame:
    """Average over replicates; `calls`, `K` and `seconds` are medians."""
    groups = table.groupby(["case", "method"], sort=False)
    medians = ("K", "calls", "seconds")
    summary = groups.agg({c: "median" if c in medians else "mean" for c in table.columns[3:]})
    return (
        summary.assign(replicates=groups.size()).astype({"K": float, "calls": float}).reset_index()
    )


def _fdr(scores: pd.DataFrame, sensitivity: float) -> float:
    return fdr_at_sensitivity(
        scores["score"].to_numpy(), scores["selected"].to_numpy(), sensitivity
    )


def _long(records: list[dict[str, Any]], values: list[str]) -> pd.DataFrame:
    table = pd.DataFrame(records, columns=_KEYS + values + _SWEPT).astype(
        {"T": "Int64", "K": "Int64"}
    )
    return table.sort_values(_KEYS[:1] + _SWEPT + _KEYS[1:], kind="stable")
