"""How far LD goes, told without haplotypes: linked SNPs drift alike."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Rows
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.interface import SnpData
from pcadapt_core.stats.linkage import Tuning as SHARED
from pcadapt_core.stats.linkage import genome_order


@dataclass(frozen=True)
class Tuning:
    anchors: int = tuned(20_000, "SNPs from which the decay of LD is measured in pools")
    central: float = tuned(
        0.9, "only this share counts: selected SNPs may lie together without being linked"
    )
    standard_errors: float = tuned(4.5, "by which the correlation of near SNPs must exceed 0")


def pooled_ld_distance(data: SnpData, rows: Rows, mahalanobis2: NDArray[np.floating]) -> int:
    """Return the distance in bases at which LD among `rows` has faded; 0 if there is none.

    Two SNPs with the correlation r have values of `mahalanobis2` whose correlation is near r^2.
    """
    order, contigs = genome_order(data, rows)
    if len(order) < 2 * SHARED.least_pairs:
        return 0
    positions, mahalanobis2 = data.snps["pos"].to_numpy()[rows[order]], mahalanobis2[order]
    anchors = np.unique(np.linspace(0, len(order) - 1, Tuning.anchors).astype(int))
    ladder = np.sort(mahalanobis2[anchors])
    ladder = ladder[: int(Tuning.central * len(ladder))]

    def standard_ranks(snps: Rows) -> NDArray[np.float64]:
        below, not_above = (
            np.searchsorted(ladder, mahalanobis2[snps], s) for s in ("left", "right")
        )
        return ((below + not_above) / (2 * len(ladder)) - 0.5) * np.sqrt(12)

    distances, products, parts = [], [], []
    for step in 2 ** np.arange(SHARED.doublings):
        first = anchors[anchors + step < len(order)]
        is_central = np.maximum(mahalanobis2[first], mahalanobis2[first + step]) <= ladder[-1]
        first = first[is_central & (contigs[first] == contigs[first + step])]
        distances.append(positions[first + step] - positions[first])
        products.append(standard_ranks(first) * standard_ranks(first + step))
        parts.append(first * SHARED.parts // len(order))
    distance, product, part = map(np.concatenate, (distances, products, parts))
    faded = _fading_distance(distance, product)
    # Linkage is everywhere. A stretch that is alike for another reason is not.
    sums = np.bincount(part, (product - SHARED.faded_r2 / 2) * (distance <= faded), SHARED.parts)
    return faded if np.median(sums) > 0 else 0


def _fading_distance(distances: Rows, products: NDArray[np.float64]) -> int:
    """Return the distance up to which the pairs' summed excess over `faded_r2` is greatest."""
    if len(distances) < SHARED.least_pairs:
        return 0
    nearest_first = np.argsort(distances, kind="stable")
    totals = np.cumsum(products[nearest_first] - SHARED.faded_r2)
    pairs = int(totals.argmax()) + 1
    if (
        pairs < SHARED.least_pairs
        or totals[pairs - 1] + SHARED.faded_r2 * pairs < Tuning.standard_errors * pairs**0.5
    ):
        return 0
    return max(int(distances[nearest_first[pairs - 1]]), 1)
