"""Real-valued dosages in memory, such as imputation gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Floats, Matrix, Rows
from pcadapt_core.data.arrays import checked_block, labelled_tables, numeric_matrix
from pcadapt_core.data.growing import GrowingRows
from pcadapt_core.data.interface import SnpData, block_slices
from pcadapt_core.data.matrix import CentredMatrix, Countable
from pcadapt_core.data.tables import sample_table, snp_table


@dataclass(frozen=True, eq=False, repr=False)
class Dosages(SnpData):
    """`values` has a row per record and a column per individual, and is -1 where missing."""

    kind = "dosages"
    has_calls = False

    values: Floats
    snps: pd.DataFrame
    samples: pd.DataFrame
    ploidy: int = 2
    source: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def from_array(
        cls,
        dosages: ArrayLike,
        *,
        ploidy: int = 2,
        snps: pd.DataFrame | None = None,
        samples: pd.DataFrame | None = None,
    ) -> Self:
        """Take an (individuals, SNPs) matrix of expected allele counts; -1 or NaN is missing."""
        matrix = numeric_matrix(dosages, ploidy)
        snps, samples = labelled_tables(dosages, snps, samples)
        n_samples, n_snps = matrix.shape
        values = np.empty((n_snps, n_samples), np.float32)
        for block in block_slices(n_snps, n_samples):
            values[block] = checked_block(matrix, block, ploidy, whole=False)
        return cls(values, snp_table(n_snps, snps), sample_table(n_samples, samples), ploidy)

    def dosages(self, rows: Rows | slice = slice(None)) -> Floats:
        return self.values[rows]

    def centred(self, rows: Rows, *, scale: bool, workers: Workers) -> CentredMatrix:
        return DenseMatrix(self, rows, scale=scale, workers=workers)

    def subset(self, rows: Rows, workers: Workers | None = None, *, named: bool = True) -> Self:
        return replace(self, values=self.values[rows], snps=self.described(rows, named=named))

    def take_samples(self, keep: NDArray[np.intp]) -> Self:
        samples = self.samples.iloc[keep].reset_index(drop=True)
        return replace(self, values=self.values[:, keep], samples=samples)

    def followed_by(self, others: Sequence[SnpData], snps: pd.DataFrame) -> Self:
        values = [self.values, *(part.dosages() for part in others)]
        return replace(self, values=np.concatenate(values, dtype=np.float32), snps=snps)


def dosage_rows(path: Path, n_samples: int, memory_gb: float) -> GrowingRows:
    """Return an empty matrix for a reader to fill. A scan holds it twice, as read and centred."""
    return GrowingRows(path, n_samples, np.float32, 8, memory_gb)


class DenseMatrix(CentredMatrix):
    """Y as an array of floats, transposed, before its columns are weighted."""

    def __init__(self, data: SnpData, rows: Rows, *, scale: bool, workers: Workers) -> None:
        super().__init__(data, rows, scale=scale, workers=workers)
        self._data = data
        self._centred = np.empty((len(rows), data.n_samples), np.float32)
        for block, dosages in data.blocks(rows):
            minor = np.where(self.flipped[block, None], data.ploidy - dosages, dosages)
            self._centred[block] = np.where(dosages < 0, 0, minor - self.means[block, None])

    def project(self, U: Matrix, out: Floats | None = None) -> Floats:
        return np.multiply(U.T.astype(np.float32) @ self._centred.T, self.weights, out=out)

    def combine(self, V: Floats) -> Matrix:
        return ((V * self.weights) @ self._centred).T.astype(float)

    def sums_over_missing(self, U: Matrix, columns: NDArray[np.intp]) -> tuple[Matrix, Matrix]:
        return sums_over_missing(self._data, self.rows[columns], U)

    def release(self) -> None:
        del self._centred


def sums_over_missing(data: Countable, rows: Rows, U: Matrix) -> tuple[Matrix, Matrix]:
    """As `CentredMatrix.sums_over_missing`, for any kind of data."""
    n, K = U.shape
    outer = (U[:, :, None] * U[:, None, :]).reshape(n, K * K)
    sums, products = np.empty((len(rows), K)), np.empty((len(rows), K * K))
    for block, dosages in data.blocks(rows):
        missing = (dosages < 0).astype(float)
        sums[block], products[block] = missing @ U, missing @ outer
    return sums, products.reshape(-1, K, K)
