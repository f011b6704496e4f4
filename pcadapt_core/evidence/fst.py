"""F_ST per SNP, as Weir & Cockerham (1984) estimate it, for any ploidy and for pools."""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.messages import InputError
from pcadapt_core.common.progress import Progress
from pcadapt_core.data.counts import SnpCounts
from pcadapt_core.data.interface import SnpData, block_slices
from pcadapt_core.data.pools import Estimates
from pcadapt_core.data.populations import Populations
from pcadapt_core.evidence.fit import Fit
from pcadapt_core.model.options import ScanOptions


def fit(data: SnpData, options: ScanOptions, progress: Progress) -> Fit:
    """Score each SNP by its F_ST. The overall estimate is the ratio of summed components."""
    rows, populations = data.tested, Populations(data)
    if not data.has_individuals:
        blocks = block_slices(len(rows), 8 * data.n_samples)
        components = (_of_pools(populations.pooled(rows[block])) for block in blocks)
    else:
        components = (_variance_components(c, data.ploidy) for c in populations.blocks(rows))
    parts, done = [], 0
    for part in components:
        parts.append(part)
        done += part.shape[1]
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


def _of_pools(pools: Estimates) -> NDArray[np.float64]:
    """As `_variance_components`, for reads within populations (Hivert et al. 2018).

    Reads repeat chromosomes, so a population's `depth` reads are only worth `size` alleles. Where
    the two are equal, as for allele counts, this is Weir and Cockerham's estimator for haploids.
    """
    p, size, depth = (values.astype(float) for values in pools)
    reads, repeats = depth.sum(axis=1), depth / np.maximum(size, 1e-9)
    with np.errstate(divide="ignore", invalid="ignore"):
        overall = (depth * p).sum(axis=1) / reads
        df = repeats.sum(axis=1) - (depth * repeats).sum(axis=1) / reads
        within = (depth * p * (1 - p)).sum(axis=1) / (reads - repeats.sum(axis=1))
        populations = (depth * (p - overall[:, None]) ** 2).sum(axis=1) / df
        mean_size = (reads - (depth**2).sum(axis=1) / reads) / df
        between = np.where((depth > 0).sum(axis=1) > 1, (populations - within) / mean_size, np.nan)
    return np.array([between, between + within])
