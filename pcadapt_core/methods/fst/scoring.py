"""F_ST per SNP, as Weir & Cockerham (1984) estimate it, for any ploidy."""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.errors import InputError
from pcadapt_core.data.counts import SnpCounts
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.populations import Populations
from pcadapt_core.methods.fit import Fit, Progress
from pcadapt_core.methods.options import ScanOptions


def fit(data: SnpData, options: ScanOptions, progress: Progress) -> Fit:
    """Score each SNP by its F_ST. The overall estimate is the ratio of summed components."""
    rows, populations = data.tested, Populations(data)
    parts, done = [], 0
    for counts in populations.blocks(rows):
        parts.append(_variance_components(counts, data.ploidy))
        done += len(counts.called)
        progress(done, len(rows))
    between, whole = np.concatenate(parts, axis=1)
    defined = np.isfinite(between) & (whole > 0)
    if not defined.any():
        raise InputError("F_ST needs calls in two populations, and two individuals in one of them")
    fst = between / np.where(defined, whole, 1)
    overall = float(between[defined].sum() / whole[defined].sum())
    return Fit(
        {"fst": fst},
        estimates={"fst": overall, "populations": populations.names},
        untested={"too_few_called": ~defined},
    )


def _variance_components(counts: SnpCounts, ploidy: int) -> NDArray[np.float64]:
    """Analyse the variance of alleles within individuals within populations.

    Returns the component between populations, and the sum of all three; NaN where undefined.
    """
    n, r = counts.called.sum(axis=1), (counts.called > 0).sum(axis=1)
    alleles = counts.total.sum(axis=1)
    by_individual = counts.squares.sum(axis=1) / ploidy
    by_population = (counts.total * counts.mean).sum(axis=1) / ploidy
    within = (alleles - by_individual) / (n * max(ploidy - 1, 1))
    with np.errstate(divide="ignore", invalid="ignore"):
        individuals = (by_individual - by_population) / (n - r)
        populations = (by_population - alleles**2 / (ploidy * n)) / (r - 1)
        size = (n - (counts.called**2).sum(axis=1) / n) / (r - 1)
        between = np.where((r > 1) & (n > r), (populations - individuals) / (ploidy * size), np.nan)
        return np.array([between, between + (individuals - within) / ploidy + within])
