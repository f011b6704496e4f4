"""The long tables of a sweep.

As in the paper, the F-model is ranked by its Bayes factor alone here; `studies` ranks it better.
"""

from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core.study.evaluate.rates import SENSITIVITIES, fdr_at_sensitivity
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


def _fdr(scores: pd.DataFrame, sensitivity: float) -> float:
    return fdr_at_sensitivity(
        scores["score"].to_numpy(), scores["selected"].to_numpy(), sensitivity
    )


def _long(records: list[dict[str, Any]], values: list[str]) -> pd.DataFrame:
    table = pd.DataFrame(records, columns=_KEYS + values + _SWEPT + ["T_paper"]).astype(
        {"T": "Int64", "K": "Int64"}
    )
    return table.sort_values(_KEYS[:1] + _SWEPT + _KEYS[1:], kind="stable")
