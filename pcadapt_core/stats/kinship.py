"""Each individual's nearest neighbours, and its kinship with them.

With x the dosage over the ploidy, `between` is the mean of x_i (1 - x_j) + x_j (1 - x_i): the
chance that an allele of i differs from one of j. Neither inbreeding nor contamination changes it.
Kinship sets a pair's distance against that of unrelated members of their own population, so it
is robust to structure. For outbred diploids it is KING's (Manichaikul et al. 2010).
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.data.interface import Rows, SnpData

Array = NDArray[np.float64]

_NEIGHBOURS, _BLOCK = 16, 512
# Above this median inbreeding, heterozygosity no longer tells the diversity of a population.
_INBRED = 0.75
# Fewer SNPs that are called in both tell nothing about a pair.
_LEAST_SHARED = 50


@dataclass(frozen=True)
class Neighbours:
    """(individuals, neighbours) arrays, nearest first, over the SNPs that are called in both.

    `own` and `theirs` are the means of x (1 - x) in the individual and in its neighbour.
    """

    index: NDArray[np.intp]
    between: Array
    own: Array
    theirs: Array
    ploidy: int

    @property
    def inbreeding(self) -> Array:
        """One less the heterozygosity over the diversity among the nearest few; 1 for haploids."""
        if self.ploidy == 1:
            return np.ones(len(self.index))
        near = slice(1, 6) if self.index.shape[1] > 2 else slice(None)
        ratios = self._heterozygosity(self.own[:, near]) / np.maximum(self.between[:, near], 1e-9)
        return 1 - np.median(ratios, axis=1)

    @property
    def is_inbred(self) -> bool:
        return bool(np.median(self.inbreeding) > _INBRED)

    def kinship(self) -> Array:
        """Return 1/2 for identical genotypes, 1/4 for parents or full sibs, 0 for unrelated."""
        within = self.own + self.theirs
        distance, unrelated = self.between - within, self._heterozygosity(within / 2) - within
        if self.is_inbred:
            local = self.between[:, min(self.index.shape[1] // 2, len(self.index) // 4)]
            local = np.maximum(local, np.median(local[self.index], axis=1))
            unrelated = np.maximum(unrelated, (local[:, None] + local[self.index]) / 2 - within)
        return (1 - distance / np.maximum(unrelated, 1e-9)) / 2

    def _heterozygosity(self, within: Array) -> Array:
        """The chance that two different alleles of one individual differ."""
        return 2 * within * self.ploidy / max(self.ploidy - 1, 1)


def nearest_neighbours(data: SnpData, rows: Rows) -> Neighbours:
    """Compare all pairs of individuals on `rows`, a block of individuals at a time."""
    dosages = data.dosages(rows).T
    called = (dosages >= 0).astype(np.float32)
    x = np.maximum(dosages, 0).astype(np.float32) / np.float32(data.ploidy)
    rest = called - x
    within, complete = x * rest, bool(called.all())
    count, parts = min(_NEIGHBOURS, data.n_samples - 1), []
    for first in range(0, data.n_samples, _BLOCK):
        block = slice(first, first + _BLOCK)
        if complete:
            shared = np.full((len(x[block]), len(x)), len(rows), np.float32)
            differing = x[block].sum(axis=1)[:, None] + x.sum(axis=1) - 2 * x[block] @ x.T
        else:
            shared, differing = called[block] @ called.T, x[block] @ rest.T + rest[block] @ x.T
        enough = shared >= min(_LEAST_SHARED, len(rows))
        between = np.where(enough, differing / np.maximum(shared, 1), 1)
        np.fill_diagonal(between[:, block], 2)
        index = np.argsort(between, axis=1, kind="stable")[:, :count]
        parts.append((index, *(np.take_along_axis(a, index, 1) for a in (between, shared))))
    index, between, shared = (np.concatenate(part) for part in zip(*parts, strict=True))
    own = np.array([called[near] @ within[i] for i, near in enumerate(index)], float)
    theirs = np.array([within[near] @ called[i] for i, near in enumerate(index)], float)
    shared = np.maximum(shared, 1)
    return Neighbours(index, between.astype(float), own / shared, theirs / shared, data.ploidy)
