"""Runs of a few neighbouring SNPs, which windows of every width are made of."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from pcadapt_core.common.arrays import Array, Index, Mask, Matrix, Rows
from pcadapt_core.model.genome import Genome
from pcadapt_core.model.ld import Places, contig_of

STEPS = 4
"""A window is this many steps wide, and the narrowest has a step of one bin."""


@dataclass(frozen=True)
class Bins:
    """In genome order: the places of each bin's `first` and `last` SNP, and (values, bins) `means`.

    Each has `size` SNPs. A few at the end of a contig are in none.
    """

    size: int
    first: Places
    last: Places
    means: Matrix

    @classmethod
    def of(
        cls,
        genome: Genome,
        size: int,
        is_used: Callable[[Rows], Mask],
        values: Callable[[Rows], Matrix],
    ) -> Self:
        nothing = np.arange(0)
        first, last, means = [nothing], [nothing], [values(nothing)]
        for contig in genome.contigs(least=STEPS * size):
            rows = contig[is_used(contig)]
            rows = rows[: len(rows) - len(rows) % size]
            first.append(genome.places(rows[::size]))
            last.append(genome.places(rows[size - 1 :: size]))
            means.append(values(rows).reshape(len(means[0]), -1, size).mean(axis=2, dtype=float))
        return cls(size, np.concatenate(first), np.concatenate(last), np.hstack(means))

    @cached_property
    def contig(self) -> Index:
        return contig_of(self.first)

    def window_starts(self, width: int) -> Index:
        """Return the first bins of the windows of `width` bins that lie within a contig."""
        bins = np.arange(len(self.contig) - width + 1)
        first, stop = (edge[: len(bins)] for edge in self._contig_edges)
        return bins[(bins + width <= stop) & ((bins - first) % (width // STEPS) == 0)]

    def window_means(self, starts: Index, width: int) -> Matrix:
        return (self._sums[:, starts + width] - self._sums[:, starts]) / width

    def nearest(self, starts: Index, width: int, values: Array) -> Array:
        """Give each bin the value of the window that is centred nearest to it, or else NaN."""
        n_bins = len(self.contig)
        own = [_count_up_to(starts + 1, n_bins + 1)[edge] for edge in self._contig_edges]
        window = _count_up_to(starts + (width + width // STEPS) // 2, n_bins)
        window = np.clip(window, own[0], own[1] - 1)
        return np.where(own[0] < own[1], values[window], np.nan)

    def holding(self, places: Places) -> Index:
        """Return the bin of each of these places of one contig, or nothing if it has no bins."""
        contig = contig_of(places[:1])[0]
        start, stop = np.searchsorted(self.contig, [contig, contig + 1])
        if start == stop:
            return np.arange(0)
        return np.asarray(
            start + (np.searchsorted(self.first[start:stop], places, "right") - 1).clip(0)
        )

    @cached_property
    def _contig_edges(self) -> tuple[Index, Index]:
        """For each bin, the first bin of its contig, and the one after the last."""
        contig = self.contig
        return np.searchsorted(contig, contig, "left"), np.searchsorted(contig, contig, "right")

    @cached_property
    def _sums(self) -> Matrix:
        return np.pad(np.cumsum(self.means, axis=1), ((0, 0), (1, 0)))


def _count_up_to(values: Index, size: int) -> Index:
    """For each number below `size`, count the `values` that do not exceed it."""
    return np.cumsum(np.bincount(values, minlength=size)[:size])
