"""How far linkage reaches, told without haplotypes: linked SNPs drift alike."""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.data.interface import Rows, SnpData
from pcadapt_core.stats.linkage import genome_order

_ANCHORS, _STEPS = 20_000, 2 ** np.arange(13)
# As for individuals, linkage has faded where r^2 is below this.
_FADED = 0.03
# The largest SNPs are left out: selected ones may lie together without being linked.
_CENTRAL = 0.9
_LEAST_PAIRS, _STANDARD_ERRORS = 30, 4.5
_PARTS = 7


def pooled_reach(data: SnpData, rows: Rows, lengths: NDArray[np.floating]) -> int:
    """Return the distance in bases at which linkage among `rows` has faded; 0 if there is none.

    Two SNPs with the correlation r have squared `lengths` whose correlation is near r^2.
    """
    order, contigs = genome_order(data, rows)
    if len(order) < 2 * _LEAST_PAIRS:
        return 0
    positions, lengths = data.snps["pos"].to_numpy()[rows[order]], lengths[order]
    anchors = np.unique(np.linspace(0, len(order) - 1, _ANCHORS).astype(int))
    ladder = np.sort(lengths[anchors])
    ladder = ladder[: int(_CENTRAL * len(ladder))]

    def standard_ranks(snps: Rows) -> NDArray[np.float64]:
        below, not_above = (np.searchsorted(ladder, lengths[snps], s) for s in ("left", "right"))
        return ((below + not_above) / (2 * len(ladder)) - 0.5) * np.sqrt(12)

    distances, products, parts = [], [], []
    for step in _STEPS:
        first = anchors[anchors + step < len(order)]
        is_central = np.maximum(lengths[first], lengths[first + step]) <= ladder[-1]
        first = first[is_central & (contigs[first] == contigs[first + step])]
        distances.append(positions[first + step] - positions[first])
        products.append(standard_ranks(first) * standard_ranks(first + step))
        parts.append(first * _PARTS // len(order))
    distance, product, part = map(np.concatenate, (distances, products, parts))
    reach = _fading_distance(distance, product)
    # Linkage is everywhere. A stretch that is alike for another reason is not.
    sums = np.bincount(part, (product - _FADED / 2) * (distance <= reach), _PARTS)
    return reach if np.median(sums) > 0 else 0


def _fading_distance(distances: Rows, products: NDArray[np.float64]) -> int:
    """Return the distance up to which the pairs' summed excess over `_FADED` is greatest."""
    if len(distances) < _LEAST_PAIRS:
        return 0
    nearest_first = np.argsort(distances, kind="stable")
    totals = np.cumsum(products[nearest_first] - _FADED)
    pairs = int(totals.argmax()) + 1
    if pairs < _LEAST_PAIRS or totals[pairs - 1] + _FADED * pairs < _STANDARD_ERRORS * pairs**0.5:
        return 0
    return max(int(distances[nearest_first[pairs - 1]]), 1)
