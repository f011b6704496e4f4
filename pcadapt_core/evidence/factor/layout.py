"""The order in which the kernels see SNPs.

The SNPs, in genome order, are cut into *segments* of equal length. `LANES` segments make a *block*,
stored site by site, so that one vector holds the same site of each. A chain along the genome is
then followed in all lanes at once. Empty sites pad the last block.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core._native.vector import LANES, aligned_zeros
from pcadapt_core.data.interface import SnpData

LINKED_BEFORE, LINKED_AFTER, REAL = range(3)
SEGMENT_LENGTH = 160


@dataclass(frozen=True)
class Layout:
    """Where each SNP is, and which SNPs are neighbours.

    Attributes
    ----------
    columns
        For each SNP, as the caller listed them, its place in the kernels' arrays.
    sites
        Shape (3, blocks, segment length, LANES): flags for `LINKED_BEFORE`, `LINKED_AFTER`, `REAL`.
    runs
        The lengths of the runs of neighbours, in genome order.
    order
        The SNPs in genome order.
    """

    columns: NDArray[np.intp]
    sites: NDArray[np.float32]
    runs: NDArray[np.intp]
    order: NDArray[np.intp]

    @classmethod
    def of_runs(
        cls, runs: NDArray[np.intp], order: NDArray[np.intp], longest: int = SEGMENT_LENGTH
    ) -> Self:
        n_snps = len(order)
        n_blocks = -(-n_snps // (LANES * longest))
        length = max(2, -(-n_snps // (LANES * n_blocks)))
        places = np.arange(n_blocks * length * LANES).reshape(n_blocks, length, LANES)
        places = places.transpose(0, 2, 1).ravel()[:n_snps]
        linked = np.ones(n_snps, bool)
        linked[np.cumsum(runs) - 1] = False
        sites = aligned_zeros(3, n_blocks, length, LANES)
        sites.reshape(3, -1)[:, places] = [np.roll(linked, 1), linked, np.ones(n_snps)]
        columns = np.empty(n_snps, np.intp)
        columns[order] = places
        return cls(columns, sites, runs, order)

    @classmethod
    def of_genome(cls, data: SnpData, rows: NDArray[np.intp], *, linked: bool) -> Self:
        """Make neighbours of the `rows` that follow each other by position on a contig."""
        placed = data.placed[rows] & linked
        contigs = pd.factorize(data.snps["chrom"])[0][rows]
        contigs = np.where(placed, contigs, -1 - np.arange(len(rows))[::-1])
        order = np.lexsort((data.snps["pos"].to_numpy()[rows], contigs))
        return cls.of_runs(np.unique(contigs, return_counts=True)[1], order)

    @property
    def n_columns(self) -> int:
        return self.sites[0].size

    def spread(self, values: NDArray[Any], empty: float) -> NDArray[Any]:
        """Move one value per SNP to its column."""
        spread = np.full(self.n_columns, empty, values.dtype)
        spread[self.columns] = values
        return spread
