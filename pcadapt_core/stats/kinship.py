"""Each individual's nearest neighbours, and its kinship with them.

With x the dosage over the ploidy, `between` is the mean of x_i (1 - x_j) + x_j (1 - x_i): the
chance that an allele of i differs from one of j. Neither inbreeding nor contamination changes it.
Kinship sets a pair's distance against that of unrelated members of their own population, so it
is robust to structure. For outbred diploids it is KING's (Manichaikul et al. 2010).
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Array, Rows, lowest
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.interface import SnpData

_BLOCK = 256


@dataclass(frozen=True)
class Tuning:
    neighbours: int = tuned(16, "each individual is compared with so many nearest ones")
    nearest: int = tuned(5, "its inbreeding is judged against so many, the very nearest left out")
    inbred: float = tuned(
        0.75,
        "above this median inbreeding, heterozygosity no longer tells a population's diversity",
    )
    least_shared: int = tuned(50, "fewer SNPs that are called in both tell nothing about a pair")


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
        # The very nearest may be a copy or a relative, so it is left out if several remain.
        n_others = self.index.shape[1] - 1
        near = slice(1, 1 + Tuning.nearest) if n_others > 1 else slice(None)
        ratios = self._heterozygosity(self.own[:, near]) / np.maximum(self.between[:, near], 1e-9)
        return 1 - np.median(ratios, axis=1)

    @property
    def is_inbred(self) -> bool:
        return bool(np.median(self.inbreeding) > Tuning.inbred)

    def kinship(self) -> Array:
        """Return 1/2 for identical genotypes, 1/4 for parents or full sibs, 0 for unrelated."""
        within = self.own + self.theirs
        distance, unrelated = self.between - within, self._heterozygosity(within / 2) - within
        if self.is_inbred:
            local = self.between[:, min(self.index.shape[1] // 2, len(self.index) // 4)]
            local = np.maximum(local, np.median(local[self.index], axis=1))
            unrelated = np.maximum(unrelated, (local[:, None] + local[self.index]) / 2 - within)
        kinship = (1 - distance / np.maximum(unrelated, 1e-9)) / 2
        # A pair that could not be compared has a `between` of 1.
        return np.where(self.between < 1, kinship, np.minimum(kinship, 0))

    def _heterozygosity(self, within: Array) -> Array:
        """The chance that two different alleles of one individual differ."""
        return 2 * within * self.ploidy / max(self.ploidy - 1, 1)


def nearest_neighbours(data: SnpData, rows: Rows, workers: Workers | None = None) -> Neighbours:
    """Compare all pairs of individuals on `rows`, a block of individuals at a time."""
    sums, count = data.pair_sums(rows), min(Tuning.neighbours, data.n_samples - 1)

    def nearest(first: int) -> tuple[NDArray[Any], ...]:
        block = slice(first, first + _BLOCK)
        shared, differing = sums.differences(block)
        enough = shared >= min(Tuning.least_shared, len(rows))
        between = np.where(enough, differing / np.maximum(shared, 1), 1)
        np.fill_diagonal(between[:, block], 2)
        index = np.array([lowest(row, count) for row in between])
        within = np.array([sums.within(i, near) for i, near in enumerate(index, first)], float)
        return index, within, *(np.take_along_axis(a, index, 1) for a in (between, shared))

    parts = (workers or Workers()).map(nearest, range(0, data.n_samples, _BLOCK))
    index, within, between, shared = (np.concatenate(part) for part in zip(*parts, strict=True))
    own, theirs = within.transpose(1, 0, 2) / np.maximum(shared, 1)
    return Neighbours(index, between.astype(float), own, theirs, data.ploidy)
