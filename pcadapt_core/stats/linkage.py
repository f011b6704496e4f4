"""Linkage disequilibrium: thinning it out, and noticing when one region makes a factor."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.errors import InputError
from pcadapt_core.data.interface import SnpData
from pcadapt_core.stats.correlation import unit_rows

WINDOW = 200
"""A SNP is compared with at least this many of the kept SNPs before it on its contig."""

_BATCH = 256
# A region takes over a factor if it holds this share of the squared loadings, and this many times
# its share of the SNPs, in enough SNPs that it is not just one strong outlier.
_LEAST_SHARE, _LEAST_EXCESS, _LEAST_SNPS = 0.3, 3.0, 4


def genome_order(
    data: SnpData, rows: NDArray[np.intp]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Return the indices of the placed `rows` by contig and position, and their contigs."""
    placed = np.flatnonzero(data.placed[rows])
    contigs = pd.factorize(data.snps["chrom"])[0][rows[placed]]
    order = np.lexsort((data.snps["pos"].to_numpy()[rows[placed]], contigs))
    return placed[order], contigs[order]


def thinned_rows(
    data: SnpData, rows: NDArray[np.intp], r2: float, workers: Workers | None = None
) -> NDArray[np.intp]:
    """Walk along each contig, and drop a SNP if its r^2 with a kept one exceeds `r2`."""
    order, contigs = genome_order(data, rows)
    if len(order) == 0:
        raise InputError("thinning for linkage needs contigs and positions, and no SNP has them")
    keep = np.ones(len(rows), bool)
    kept = data.thinned(rows[order], contigs, (r2, WINDOW, _BATCH), workers or Workers())
    keep[order] = _thinned_by_dosages(data, rows[order], contigs, r2) if kept is None else kept
    return rows[keep]


def _thinned_by_dosages(
    data: SnpData, rows: NDArray[np.intp], contigs: NDArray[np.intp], r2: float
) -> NDArray[np.bool_]:
    """A SNP meets the kept SNPs of its own batch, and the `WINDOW` last before that batch."""
    keep = np.ones(len(rows), bool)
    recent, recent_contigs = np.empty((0, data.n_samples), np.float32), contigs[:0]
    for first in range(0, len(rows), _BATCH):
        batch = slice(first, first + _BATCH)
        unit = np.vstack([recent, unit_rows(data.dosages(rows[batch]))])
        on = np.append(recent_contigs, contigs[batch])
        new = slice(len(recent), None)
        linked = ((unit[new] @ unit.T) ** 2 > r2) & (on[new, None] == on)
        kept = np.arange(len(unit)) < len(recent)
        for index, partners in enumerate(linked, start=len(recent)):
            kept[index] = not (partners & kept).any()
        keep[batch] = kept[new]
        recent, recent_contigs = unit[kept][-WINDOW:], on[kept][-WINDOW:]
    return keep


def dominant_runs(
    data: SnpData, rows: NDArray[np.intp], loadings: NDArray[np.float32]
) -> Iterator[tuple[int, NDArray[np.intp], float]]:
    """Yield each factor from 1 that a run of `rows` takes over, with that run and its share."""
    order, contigs = genome_order(data, rows)
    for factor, loading in enumerate(loadings if len(order) else [], start=1):
        shares = (loading**2 / max((loading**2).sum(dtype=float), 1e-30))[order]
        run = densest_run(shares - _LEAST_EXCESS / len(rows), contigs)
        share = shares[run].sum()
        if share >= _LEAST_SHARE and share**2 / (shares[run] ** 2).sum() >= _LEAST_SNPS:
            yield factor, rows[order[run]], share


def region_warnings(
    data: SnpData, rows: NDArray[np.intp], loadings: NDArray[np.float32]
) -> list[str]:
    """Name each region that holds much of a factor's (K, rows) `loadings`."""
    warnings = []
    for factor, run, share in dominant_runs(data, rows, loadings):
        region = data.snps.iloc[run]
        warnings.append(
            f"One region takes over factor {factor}: {region['chrom'].iloc[0]}:"
            f"{region['pos'].min()}-{region['pos'].max()} holds {share:.0%} of its loadings in "
            f"{len(region)} SNPs. It may be an inversion, a sex-linked region or a sweep. "
            "pcadapt find fits the factors without such blocks, and still scores every SNP."
        )
    return warnings


def densest_run(gains: NDArray[np.float64], contigs: NDArray[np.intp]) -> slice:
    """Return the run within one contig that has the largest sum of gains."""
    # No run can gain more than 1, so none pays this toll to cross into the next contig.
    totals = np.cumsum(gains, dtype=float) - 2 * np.cumsum(
        np.diff(contigs, prepend=contigs[0]) != 0
    )
    before = totals - gains
    last = int((totals - np.minimum.accumulate(before)).argmax())
    return slice(int(before[: last + 1].argmin()), last + 1)
