"""Pools and populations: counts of two alleles, with no individuals behind them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Floats, Rows
from pcadapt_core.common.messages import InputError
from pcadapt_core.data import LEAST_DEPTH
from pcadapt_core.data.arrays import by_labels, labelled_tables, numeric_matrix
from pcadapt_core.data.counts import SnpCounts
from pcadapt_core.data.dosages import DenseMatrix
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.matrix import CentredMatrix
from pcadapt_core.data.tables import sample_table, snp_table

Counts = NDArray[np.uint16]
Measure = Literal["reads", "alleles", "frequencies"]

MOST_DEPTH = 60_000
"""Larger counts are scaled down to this, and a bare frequency is held as a share of it."""


class Estimates(NamedTuple):
    """(SNPs, pools) allele frequencies, and how many independent allele copies each is worth.

    The variance of a frequency p is p (1 - p) / `size`. All are 0 where a pool has no data.
    """

    frequency: NDArray[np.floating]
    size: NDArray[np.floating]
    depth: NDArray[np.floating]


@dataclass(frozen=True, eq=False, repr=False)
class Pools(SnpData):
    """`counted` of `depth` reads, or allele copies, with a row per record and a column per pool.

    `samples` has a row per pool, which is its own `population` unless a table says otherwise.
    Unless the `measure` is alleles, it also has the `pool_size`, in individuals. A pool with a
    depth below `least_depth` is missing at that SNP.
    """

    kind = "pools"
    has_calls = False
    has_individuals = False
    unit = "pool"

    counted: Counts
    depth: Counts
    snps: pd.DataFrame
    samples: pd.DataFrame
    measure: Measure
    ploidy: int = 2
    least_depth: int = 1
    source: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if "population" not in self.samples:
            object.__setattr__(self, "samples", self.samples.assign(population=self.samples["id"]))

    @classmethod
    def from_counts(
        cls,
        counted: ArrayLike,
        total: ArrayLike,
        *,
        pool_size: ArrayLike | None,
        ploidy: int = 2,
        min_depth: int | None = None,
        snps: pd.DataFrame | None = None,
        samples: pd.DataFrame | None = None,
    ) -> Self:
        """Take (pools, SNPs) matrices: the count of one allele, and that of both.

        With a `pool_size`, the individuals in every pool or in each, the counts are of reads. With
        None they are of the alleles of genotyped individuals. A pool is missing where it has
        fewer than `min_depth`, which is by default 4 reads or 1 allele. No other filter is applied.
        Tables with labels are matched by them.
        """
        named = (
            pd.DataFrame(index=samples["id"]) if samples is not None and "id" in samples else None
        )
        pool_size = by_labels(
            pool_size, counted if isinstance(counted, pd.DataFrame) else named, "pool_size"
        )
        total = by_labels(total, counted, "total")
        first, both = (np.nan_to_num(numeric_matrix(given, ploidy)) for given in (counted, total))
        if first.shape != both.shape:
            raise InputError(f"counted has the shape {first.shape}, but total has {both.shape}")
        is_bad = (first < 0) | (first > both) | (first % 1 != 0) | (both % 1 != 0)
        if is_bad.any():
            pool, snp = np.argwhere(is_bad)[0]
            raise InputError(
                f"pool {pool + 1} has {first[pool, snp]} of {both[pool, snp]} at SNP {snp + 1}; "
                "expected whole numbers, the first from 0 to the second"
            )
        snps, samples = labelled_tables(counted, snps, samples)
        table = sample_table(len(first), samples)
        if pool_size is not None:
            table = table.assign(pool_size=_checked_sizes(pool_size, len(table)))
        measure: Measure = "alleles" if pool_size is None else "reads"
        stored = narrowed(first.T, both.T)
        least = max(min_depth or (1 if pool_size is None else LEAST_DEPTH), 1)
        return cls(*stored, snp_table(first.shape[1], snps), table, measure, ploidy, least)

    @cached_property
    def chromosomes(self) -> Floats:
        """The allele copies in each pool, from which its reads are drawn."""
        if self.measure == "alleles":
            return np.full(self.n_samples, np.inf, np.float32)
        return self.ploidy * self.samples["pool_size"].to_numpy(np.float32)

    @cached_property
    def copies(self) -> Floats:
        """The allele copies in each pool or, for counts of alleles, the most that were called."""
        if self.measure == "alleles":
            return self.depth.max(axis=0).clip(1).astype(np.float32)
        return self.chromosomes

    def estimates(self, rows: Rows | slice) -> Estimates:
        """Drawing r reads from c chromosomes gives 1 / size = 1 / c + (1 - 1 / c) / r."""
        stored = self.depth[rows]
        depth = np.multiply(stored, stored >= self.least_depth, dtype=np.float32)
        frequency = self.counted[rows] / np.maximum(depth, 1) * (depth > 0)
        return Estimates(
            frequency, depth / (1 + np.maximum(depth - 1, 0) / self.chromosomes), depth
        )

    def totals(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Return each record's counted allele and its depth, summed over the pools with data."""
        from pcadapt_core.data.pool_sums import sum_reads

        counted, depth = np.empty((2, self.n_snps), np.int64)
        sum_reads(self.counted, self.depth, self.least_depth, counted, depth)
        return counted, depth

    @property
    def has_depths(self) -> bool:
        return self.measure == "reads"

    def depths(self) -> NDArray[np.int64]:
        return self.totals()[1]

    def dosages(self, rows: Rows | slice = slice(None)) -> Floats:
        """Return the mean dosage in each pool."""
        frequency, size, _ = self.estimates(rows)
        return np.where(size > 0, self.ploidy * frequency, -1)

    def counts(self, rows: Rows | None = None) -> SnpCounts:
        from pcadapt_core.data.pool_sums import sum_frequencies

        rows = np.arange(self.n_snps) if rows is None else rows
        called, sums = np.empty(len(rows), np.int64), np.empty((2, len(rows)))
        sum_frequencies(self.counted, self.depth, self.least_depth, rows, called, sums)
        return SnpCounts(called, self.ploidy * sums[0], self.ploidy**2 * sums[1])

    def merged(self, rows: Rows, groups: NDArray[np.intp]) -> Estimates:
        """Merge the pools of each group, from 0, each weighted by its precision."""
        frequency, size, depth = self.estimates(rows)
        members = np.eye(groups.max() + 1)[groups]
        sizes = size @ members
        frequency = np.minimum((frequency * size) @ members / np.maximum(sizes, 1), 1)
        return Estimates(frequency, sizes, depth @ members)

    def group_frequencies(
        self, rows: Rows, groups: NDArray[np.intp]
    ) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
        """The numbers are those of genotyped individuals that would be as precise."""
        frequency, size, _ = self.merged(rows, groups)
        return frequency.astype(float), np.ceil(size / self.ploidy - 0.25).astype(np.int64)

    def centred(self, rows: Rows, *, scale: bool, workers: Workers) -> CentredMatrix:
        return DenseMatrix(self, rows, scale=scale, workers=workers)

    def subset(self, rows: Rows, workers: Workers | None = None, *, named: bool = True) -> Self:
        snps = self.described(rows, named=named)
        return replace(self, counted=self.counted[rows], depth=self.depth[rows], snps=snps)

    def take_samples(self, keep: NDArray[np.intp]) -> Self:
        samples = self.samples.iloc[keep].reset_index(drop=True)
        counted, depth = self.counted.take(keep, axis=1), self.depth.take(keep, axis=1)
        return replace(self, counted=counted, depth=depth, samples=samples)

    def followed_by(self, others: Sequence[Self], snps: pd.DataFrame) -> Self:
        if any(other.measure != self.measure for other in others):
            raise InputError("the files mix reads, allele counts and frequencies")
        counted = np.concatenate([part.counted for part in (self, *others)])
        depth = np.concatenate([part.depth for part in (self, *others)])
        return replace(self, counted=counted, depth=depth, snps=snps)


def narrowed(counted: NDArray[Any], depth: NDArray[Any]) -> tuple[Counts, Counts]:
    """Store counts in two bytes. Beyond `MOST_DEPTH`, more would add nothing to a frequency."""
    if int(depth.max(initial=0)) > MOST_DEPTH:
        shrink = MOST_DEPTH / np.maximum(depth, MOST_DEPTH)
        counted, depth = np.rint(counted * shrink), np.rint(depth * shrink)
    return np.ascontiguousarray(counted, np.uint16), np.ascontiguousarray(depth, np.uint16)


def _checked_sizes(given: ArrayLike, n_pools: int) -> NDArray[Any]:
    sizes = np.asarray(given)
    is_sound = sizes.dtype.kind in "iuf" and sizes.shape in ((), (n_pools,))
    if not (is_sound and np.isfinite(sizes).all() and (sizes >= 1).all()):
        raise InputError(
            f"pool_size must be the number of individuals in every pool, or {n_pools} such numbers"
        )
    return np.broadcast_to(sizes, n_pools)
