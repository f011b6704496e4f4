"""The null distribution of a window's statistic: a t, set by the bulk of the windows of its width.

It is fitted once. A refit without the best windows would narrow it, and so make more of them.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtr, stdtrit

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Array
from pcadapt_core.common.tuning import tuned


@dataclass(frozen=True)
class Tuning:
    df: int = tuned(40, "the degrees of freedom of the t")
    df_without_ld: int = tuned(15, "and where local LD is unknown, as in pools")
    upper: float = tuned(0.84, "its scale is set by the median and this quantile")
    far: float = tuned(0.99, "or by this one, if that makes it wider")
    least_for_far: int = tuned(10_000, "and there are so many windows' worth of SNPs")
    least_widths: int = tuned(3, "with so many widths, no scale is below their common trend")


@dataclass(frozen=True)
class Windows:
    """Those of one `width`: each one's `statistic` and relative `variance`.

    They overlap, and are worth `count` that do not.
    """

    width: int
    count: float
    statistic: Array
    variance: Array


def neg_log10_ps(by_width: list[Windows], workers: Workers, *, is_ld_known: bool) -> list[Array]:
    """A window with more LD than is usual is shrunk towards the median; one with less is not."""
    df = Tuning.df if is_ld_known else Tuning.df_without_ld
    deviations = [
        (one.statistic - np.median(one.statistic))
        / np.sqrt(np.maximum(one.variance / np.median(one.variance), 1))
        for one in by_width
    ]
    scales = np.array(
        [_scale(x, one.count, df) for x, one in zip(deviations, by_width, strict=True)]
    )
    scales = scales.clip(np.finfo(np.float32).eps)
    if len(by_width) >= Tuning.least_widths:
        # The widest windows are few, so that their own scale may be too small by chance.
        widths = np.array([one.width for one in by_width])
        trend = np.polyfit(np.log(widths), np.log(scales), 1, w=widths**-0.25)
        scales = np.maximum(scales, np.exp(np.polyval(trend, np.log(widths))))
    standardised = (x / scale for x, scale in zip(deviations, scales, strict=True))
    return list(workers.map(lambda t: -np.log10(stdtr(df, -t)), standardised))


def _scale(deviations: Array, count: float, df: int) -> float:
    scale = np.quantile(deviations, Tuning.upper) / ndtri(Tuning.upper)
    if count >= Tuning.least_for_far:
        scale = max(scale, np.quantile(deviations, Tuning.far) / stdtrit(df, Tuning.far))
    return float(scale)
