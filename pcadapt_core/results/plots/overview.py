"""The figures that a result can give, by name."""

from collections.abc import Callable
from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from pcadapt_core.data.tables import is_placed
from pcadapt_core.results.plots import checks, factors, genome
from pcadapt_core.results.plots.series import factor_columns
from pcadapt_core.results.result import ScanResult, every_snp


def available_plots(result: ScanResult, outliers: pd.DataFrame) -> dict[str, Callable[[], Figure]]:
    plots: dict[str, Callable[[], Figure]] = {
        "manhattan": partial(genome.manhattan, result, outliers)
    }
    if is_placed(outliers).any():
        plots["contigs"] = partial(genome.outliers_per_contig, result, outliers)
    if columns := factor_columns(result.factors):
        plots["factors"] = partial(factors.factor_plot, result.factors, columns)
        if has_coordinates(result):
            plots["map"] = partial(factors.factor_map, result.factors, columns)
    if result.k_curve is not None:
        plots["k_curve"] = partial(checks.k_curve, result.k_curve)
    if "neg_log10_p" in result.snps:
        plots["calibration"] = partial(checks.calibration, every_snp(result))
    return plots


def has_coordinates(result: ScanResult) -> bool:
    return bool(result.factors.reindex(columns=["longitude", "latitude"]).notna().all(axis=1).any())
