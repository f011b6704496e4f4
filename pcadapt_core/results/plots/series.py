"""What the figures and the report's page both draw. It does not load Matplotlib, which is slow."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.scanning.every_snp import Outline, PValues
from pcadapt_core.scanning.methods import METHODS
from pcadapt_core.scanning.result import ScanResult, every_snp

# Okabe & Ito's palette, which is safe for colour-blind readers. Markers tell series apart as well.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
WINDOWS = "window_neg_log10_p"


def for_figures(result: ScanResult) -> ScanResult:
    """Return only what the figures need, to send to another process."""
    snps = result.snps.filter(["record", "chrom", "pos", "score", "neg_log10_p", WINDOWS])
    outline = Outline(every_snp(result), has_p_values="neg_log10_p" in snps)
    return replace(result, snps=snps, _every_snp=outline)


def score_label(result: ScanResult) -> str:
    return METHODS[result.method].score_label if result.method in METHODS else "score"


def heights(snps: pd.DataFrame) -> "pd.Series[float]":
    """The `score` of a peak's lead is that of its window. Windows have a line of their own."""
    return snps["neg_log10_p" if has_windows(snps) else "score"]


def has_windows(snps: pd.DataFrame) -> bool:
    return WINDOWS in snps and bool(snps[WINDOWS].notna().any())


def visible(
    x: NDArray[np.float64], y: NDArray[np.float64], pixels: tuple[int, int] = (1200, 300)
) -> NDArray[np.intp]:
    """Keep one point per pixel or so, which looks the same however many SNPs there are."""
    if len(x) == 0:
        return np.arange(0)
    cells = [
        ((v - v.min()) / (np.ptp(v) or 1) * n).astype(int)
        for v, n in zip((x, y), pixels, strict=True)
    ]
    return np.flatnonzero(~pd.Series(cells[0] * 1000 + cells[1]).duplicated())


def outlier_series(outliers: pd.DataFrame) -> list[tuple[int, str, pd.DataFrame]]:
    """Divide the outliers by their flags, or else by factor. Each part has its style and name."""
    if "flags" in outliers:
        flagged = outliers["flags"].notna()
        parts = [(0, "Outliers", outliers[~flagged]), (1, "Flagged outliers", outliers[flagged])]
    elif "factor" in outliers:
        parts = [(int(str(k)) - 1, f"Factor {k}", part) for k, part in outliers.groupby("factor")]
    else:
        parts = [(0, "Outliers", outliers)]
    return [(index, name, part) for index, name, part in parts if len(part)]


def factor_columns(factors: pd.DataFrame) -> list[str]:
    return [name for name in factors.columns if name.startswith("factor_")]


def p_quantiles(p_values: PValues) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return the expected and the observed -log10 p, for as many SNPs as can be told apart."""
    shown = visible(p_values.expected, p_values.neg_log10_p)
    return p_values.expected[shown], p_values.neg_log10_p[shown]
