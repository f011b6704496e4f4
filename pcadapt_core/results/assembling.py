"""Putting a method's fit and its table of SNPs together as a result."""

from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core._native.workers import Workers
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.tables import OK
from pcadapt_core.methods import METHODS
from pcadapt_core.methods.fit import Fit
from pcadapt_core.methods.streaming.sample import ranked_rows, usable_rows
from pcadapt_core.results.result import ScanResult
from pcadapt_core.stats.decay import linkage_reach

# So many SNPs are enough to tell whether neighbours are linked.
_LINKAGE_SNPS = 5000


def assembled(
    data: SnpData, method: str, parameters: dict[str, Any], fit: Fit, snps: pd.DataFrame
) -> ScanResult:
    source = {key: value for key, value in data.source.items() if key != "warnings"}
    shape = {"n_samples": data.n_samples, "n_snps": data.n_snps, "ploidy": data.ploidy}
    factors = [] if fit.factors is None else list(fit.factors.T)
    return ScanResult(
        method=method,
        snps=snps,
        factors=data.samples.assign(**{f"factor_{k}": u for k, u in enumerate(factors, start=1)}),
        parameters=parameters,
        estimates=fit.estimates,
        warnings=[
            *data.source.get("warnings", []),
            *fit.warnings,
            *_linkage_warnings(data, method, parameters["min_maf"]),
        ],
        source=source | shape | {"kind": data.kind},
        k_curve=fit.k_curve,
        tables=fit.tables,
    )


def _linkage_warnings(data: SnpData, method: str, min_maf: float) -> list[str]:
    if "region" in METHODS[method].columns or data.unit == "pool":
        return []
    rows = ranked_rows((data.snps["status"] == OK).to_numpy(), np.arange(_LINKAGE_SNPS))
    if data.streams:
        data = data.subset(usable_rows(data, rows, min_maf, Workers()), named=False)
        rows = data.tested
    if not linkage_reach(data, rows):
        return []
    return [
        "Neighbouring SNPs are linked, so one signal gives many outliers, and a block can pass for "
        "structure. pcadapt find allows for that, and reports regions."
    ]
