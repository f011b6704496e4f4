"""Linkage disequilibrium (LD): how far it goes, thinning it out, and where it makes a factor."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Array, Rows
from pcadapt_core.common.messages import InputError
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.interface import SnpData
from pcadapt_core.stats.correlation import unit_rows


@dataclass(frozen=True)
class Tuning:
    anchors: int = tuned(400, "SNPs from which the decay of LD is measured")
    doublings: int = tuned(
        13, "each is compared with the 1st, 2nd, 4th, ... SNP after it, so many times"
    )
    faded_r2: float = tuned(
        0.03, "LD has faded where the mean r^2 is within this of that of random pairs"
    )
    least_r2: float = tuned(0.01, "with less excess r^2 between neighbours there is no LD")
    least_pairs: int = tuned(30, "the fewest pairs of SNPs that can show LD")
    least_excess: float = tuned(
        3.0, "a smaller sum of excess r^2 could come from a few pairs by chance"
    )
    parts: int = tuned(
        7,
        "LD must show in most of so many parts of the genome: in one, "
        "alike but unlinked SNPs may have been written side by side",
    )
    window: int = tuned(200, "thinning compares a SNP with at least so many kept SNPs before it")
    batch: int = tuned(256, "and with the kept SNPs of its own batch of so many")
    run_share: float = tuned(
        0.3, "a run of SNPs takes over a factor if it holds this share of the squared loadings"
    )
    run_excess: float = tuned(3.0, "and so many times its share of the SNPs")
    run_snps: int = tuned(4, "in so many effective SNPs, so that it is not one strong outlier")


def span(data: SnpData) -> int:
    """Return the bases from the first tested SNP to the last, summed over the contigs."""
    snps = data.snps.iloc[data.tested[data.placed[data.tested]]]
    positions = snps.groupby("chrom", observed=True)["pos"]
    return int((positions.max() - positions.min()).sum())


def genome_order(
    data: SnpData, rows: NDArray[np.intp]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Return the indices of the placed `rows` by contig and position, and their contigs."""
    placed = np.flatnonzero(data.placed[rows])
    contigs = pd.factorize(data.snps["chrom"])[0][rows[placed]]
    order = np.lexsort((data.snps["pos"].to_numpy()[rows[placed]], contigs))
    return placed[order], contigs[order]


def ld_distance(data: SnpData, rows: Rows) -> int:
    """Return the distance in bases at which LD among `rows` has faded; 0 if there is none.

    SNPs spread over the genome are each compared with the 1st, 2nd, 4th, ... SNP after them.
    """
    order, contigs = genome_order(data, rows)
    if len(order) < 2 * Tuning.least_pairs:
        return 0
    ordered = rows[order]
    positions = data.snps["pos"].to_numpy()[ordered]
    anchors = np.unique(np.linspace(0, len(ordered) - 1, Tuning.anchors).astype(int))
    units = unit_rows(data.dosages(ordered[anchors]))
    background = float(
        (np.einsum("li,li->l", units, np.roll(units, len(units) // 2, 0)) ** 2).mean()
    )
    distances, excesses = [], []
    for step in 2 ** np.arange(Tuning.doublings):
        partners = np.minimum(anchors + step, len(ordered) - 1)
        near = (partners == anchors + step) & (contigs[partners] == contigs[anchors])
        others = unit_rows(data.dosages(ordered[partners[near]]))
        excess = np.einsum("li,li->l", units[near], others) ** 2 - background
        excess /= data.dosage_r2
        distances.append(positions[partners[near]] - positions[anchors[near]])
        excesses.append(excess)
        if len(excess) < Tuning.least_pairs or excess.mean() < Tuning.least_r2:
            break
    if len(excesses[0]) < Tuning.least_pairs:
        return 0
    if (
        np.median([part.mean() for part in np.array_split(excesses[0], Tuning.parts)])
        < Tuning.least_r2
    ):
        return 0
    return _fading_distance(np.concatenate(distances), np.concatenate(excesses))


def _fading_distance(distances: Rows, excesses: Array) -> int:
    """Return the distance up to which the pairs' summed excess over `faded_r2` is greatest."""
    nearest_first = np.argsort(distances, kind="stable")
    totals = np.cumsum(excesses[nearest_first] - Tuning.faded_r2)
    last = int(totals.argmax())
    if totals[last] < Tuning.least_excess:
        return 0
    return max(int(distances[nearest_first[last]]), 1)


def thinned_rows(
    data: SnpData, rows: NDArray[np.intp], r2: float, workers: Workers | None = None
) -> NDArray[np.intp]:
    """Walk along each contig, and drop a SNP if its r^2 with a kept one exceeds `r2`."""
    order, contigs = genome_order(data, rows)
    if len(order) == 0:
        raise InputError("thinning for linkage needs contigs and positions, and no SNP has them")
    keep = np.ones(len(rows), bool)
    kept = data.thinned(
        rows[order], contigs, (r2, Tuning.window, Tuning.batch), workers or Workers()
    )
    keep[order] = _thinned_by_dosages(data, rows[order], contigs, r2) if kept is None else kept
    return rows[keep]


def _thinned_by_dosages(
    data: SnpData, rows: NDArray[np.intp], contigs: NDArray[np.intp], r2: float
) -> NDArray[np.bool_]:
    """A SNP meets the kept SNPs of its own batch, and the last `window` before that batch."""
    keep = np.ones(len(rows), bool)
    recent, recent_contigs = np.empty((0, data.n_samples), np.float32), contigs[:0]
    for first in range(0, len(rows), Tuning.batch):
        batch = slice(first, first + Tuning.batch)
        unit = np.vstack([recent, unit_rows(data.dosages(rows[batch]))])
        on = np.append(recent_contigs, contigs[batch])
        new = slice(len(recent), None)
        linked = ((unit[new] @ unit.T) ** 2 > r2) & (on[new, None] == on)
        kept = np.arange(len(unit)) < len(recent)
        for index, partners in enumerate(linked, start=len(recent)):
            kept[index] = not (partners & kept).any()
        keep[batch] = kept[new]
        recent, recent_contigs = unit[kept][-Tuning.window :], on[kept][-Tuning.window :]
    return keep


def dominant_runs(
    data: SnpData, rows: NDArray[np.intp], loadings: NDArray[np.float32]
) -> Iterator[tuple[int, NDArray[np.intp], float]]:
    """Yield each factor from 1 that a run of `rows` takes over, with that run and its share."""
    order, contigs = genome_order(data, rows)
    for factor, loading in enumerate(loadings if len(order) else [], start=1):
        shares = (loading**2 / max((loading**2).sum(dtype=float), 1e-30))[order]
        run = densest_run(shares - Tuning.run_excess / len(rows), contigs)
        share = shares[run].sum()
        if share >= Tuning.run_share and share**2 / (shares[run] ** 2).sum() >= Tuning.run_snps:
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
