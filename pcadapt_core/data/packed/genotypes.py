"""Hard calls in memory."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Rows
from pcadapt_core.common.messages import InputError
from pcadapt_core.data.arrays import checked_block, labelled_tables, numeric_matrix
from pcadapt_core.data.counts import SnpCounts
from pcadapt_core.data.dosages import DenseMatrix
from pcadapt_core.data.interface import SnpData, block_slices
from pcadapt_core.data.matrix import CentredMatrix
from pcadapt_core.data.packed import packing
from pcadapt_core.data.packed.columns import take_columns
from pcadapt_core.data.pair_sums import PairSums
from pcadapt_core.data.tables import sample_table, snp_table


@dataclass(frozen=True, eq=False, repr=False)
class Genotypes(SnpData):
    """Hard calls with their SNP and sample tables, which `SnpData` describes.

    `calls` has one row per input record, laid out as `packing` describes. The kernels are imported
    where they are used, so that small data, and a job that only copies calls, need no Numba.
    """

    kind = "hard calls"
    has_calls = True

    calls: NDArray[np.uint8]
    snps: pd.DataFrame
    samples: pd.DataFrame
    ploidy: int = 2
    source: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        expected = (self.n_snps, packing.row_bytes(self.n_samples, self.ploidy))
        if self.calls.shape != expected:
            raise InputError(f"the calls have shape {self.calls.shape}; the tables need {expected}")

    @classmethod
    def from_dosages(
        cls,
        dosages: ArrayLike,
        *,
        ploidy: int = 2,
        snps: pd.DataFrame | None = None,
        samples: pd.DataFrame | None = None,
    ) -> Self:
        """Pack an (individuals, SNPs) matrix of allele counts; -1 or NaN is a missing call.

        Columns absent from `snps` and `samples` are filled in: numbered ids, and no positions. A
        DataFrame's labels are the ids, and the tables are matched with them. Masked values and
        pandas' NA are missing calls.
        """
        matrix = numeric_matrix(dosages, ploidy)
        snps, samples = labelled_tables(dosages, snps, samples)
        n_samples, n_snps = matrix.shape
        blocks = (
            checked_block(matrix, block, ploidy, whole=True)
            for block in block_slices(n_snps, n_samples)
        )
        return cls.from_blocks(
            blocks, snp_table(n_snps, snps), sample_table(n_samples, samples), ploidy
        )

    @classmethod
    def from_blocks(
        cls,
        blocks: Iterable[NDArray[np.int8]],
        snps: pd.DataFrame,
        samples: pd.DataFrame,
        ploidy: int = 2,
    ) -> Self:
        """Pack consecutive (SNPs, individuals) blocks of valid dosages, given complete tables."""
        calls, filled = np.empty((len(snps), packing.row_bytes(len(samples), ploidy)), np.uint8), 0
        for dosages in blocks:
            calls[filled : filled + len(dosages)] = packing.pack(dosages, ploidy)
            filled += len(dosages)
        return cls(calls[:filled], snps, samples, ploidy)

    def dosages(self, rows: Rows | slice = slice(None)) -> NDArray[np.int8]:
        """Unpack records as a (SNPs, individuals) matrix, -1 where missing."""
        return packing.unpack(self.calls[rows], self.n_samples, self.ploidy)

    def centred(self, rows: Rows, *, scale: bool, workers: Workers) -> CentredMatrix:
        if self.is_small:
            return DenseMatrix(self, rows, scale=scale, workers=workers)
        from pcadapt_core.data.packed.matrix import PackedMatrix

        return PackedMatrix(self, self.calls, rows, scale=scale, workers=workers)

    def centred_for_many_products(
        self, rows: Rows, *, scale: bool, workers: Workers
    ) -> CentredMatrix:
        from pcadapt_core.data.packed.matrix import PackedMatrix

        matrix = PackedMatrix(self, self.calls, rows, scale=scale, workers=workers)
        return matrix.for_many_products()

    def subset(self, rows: Rows, workers: Workers | None = None, *, named: bool = True) -> Self:
        return replace(self, calls=self.calls[rows], snps=self.described(rows, named=named))

    def take_samples(self, keep: NDArray[np.intp]) -> Self:
        calls = take_columns(self.calls, np.asarray(keep), self.n_samples, self.ploidy)
        return replace(self, calls=calls, samples=self.samples.iloc[keep].reset_index(drop=True))

    def group_counts(self, rows: Rows, groups: NDArray[np.intp]) -> Iterator[SnpCounts]:
        if not self._counts_bits:
            yield from super().group_counts(rows, groups)
            return
        from pcadapt_core.data.packed.counting import group_counts

        for block in block_slices(len(rows), 16 * (int(groups.max()) + 1)):
            yield group_counts(self.calls, rows[block], groups)

    def thinned(
        self, rows: Rows, contigs: Rows, limits: tuple[float, int, int], workers: Workers
    ) -> NDArray[np.bool_] | None:
        if not self._counts_bits:
            return None
        from pcadapt_core.data.packed.pairs import thin

        return thin(self.calls, rows, self.counts(rows), self.n_samples, contigs, limits, workers)

    def pair_sums(self, rows: Rows) -> PairSums:
        if not self._counts_bits:
            return super().pair_sums(rows)
        from pcadapt_core.data.packed.pairs import BitPairs

        return BitPairs(self.calls, rows, self.n_samples, self.ploidy)

    def sample_missing(self, rows: Rows) -> NDArray[np.int64]:
        if self.is_small:
            return super().sample_missing(rows)
        from pcadapt_core.data.packed.counting import missing_by_sample

        return missing_by_sample(self.calls, rows, self.n_samples)

    @property
    def _counts_bits(self) -> bool:
        """The kernels that count bits know haploid and diploid calls only."""
        return self.ploidy <= 2 and not self.is_small
