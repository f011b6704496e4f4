"""How far along a contig linkage disequilibrium reaches."""

import numpy as np

from pcadapt_core.data.interface import Rows, SnpData
from pcadapt_core.stats.correlation import unit_rows
from pcadapt_core.stats.linkage import genome_order

_ANCHORS, _STEPS = 400, 2 ** np.arange(13)
# Linkage has faded where the mean r^2 is within this of that of SNPs taken at random.
_FADED = 0.03
_LEAST_PAIRS = 30
# Linkage must show in most of this many parts of the genome. In one, it may be a set of unlinked
# SNPs that were written side by side because they follow the same populations.
_PARTS = 7


def linkage_reach(data: SnpData, rows: Rows) -> int:
    """Return the distance in bases at which linkage among `rows` has faded; 0 if there is none.

    SNPs spread over the genome are each compared with the 1st, 2nd, 4th, ... SNP after them.
    """
    order, contigs = genome_order(data, rows)
    if len(order) < 2 * _LEAST_PAIRS:
        return 0
    ordered = rows[order]
    positions = data.snps["pos"].to_numpy()[ordered]
    anchors = np.unique(np.linspace(0, len(ordered) - 1, _ANCHORS).astype(int))
    units = unit_rows(data.dosages(ordered[anchors]))
    background = float(
        (np.einsum("li,li->l", units, np.roll(units, len(units) // 2, 0)) ** 2).mean()
    )
    distances, excesses = [], []
    for step in _STEPS:
        partners = np.minimum(anchors + step, len(ordered) - 1)
        near = (partners == anchors + step) & (contigs[partners] == contigs[anchors])
        others = unit_rows(data.dosages(ordered[partners[near]]))
        excess = np.einsum("li,li->l", units[near], others) ** 2 - background
        excess /= data.attenuation
        distances.append(positions[partners[near]] - positions[anchors[near]])
        excesses.append(excess)
        if len(excess) < _LEAST_PAIRS or excess.mean() < _FADED / 3:
            break
    if len(excesses[0]) < _LEAST_PAIRS:
        return 0
    if np.median([part.mean() for part in np.array_split(excesses[0], _PARTS)]) < _FADED / 3:
        return 0
    return _fading_distance(np.concatenate(distances), np.concatenate(excesses))


def _fading_distance(distances: Rows, excesses: np.ndarray) -> int:
    """Return the distance up to which the pairs' summed excess over `_FADED` is greatest."""
    nearest_first = np.argsort(distances, kind="stable")
    totals = np.cumsum(excesses[nearest_first] - _FADED)
    last = int(totals.argmax())
    # Less than this, a few pairs that agree by chance could give.
    if totals[last] < 3:
        return 0
    return max(int(distances[nearest_first[last]]), 1)
