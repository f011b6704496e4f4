"""Y for likelihoods, made afresh for each product unless it is small."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Floats, Index, Matrix, Rows
from pcadapt_core.data.dosages import sums_over_missing
from pcadapt_core.data.matrix import CentredMatrix, Countable

_BLOCK_VALUES, _KEPT_VALUES = 1 << 17, 1 << 24
LEAST_INFORMATION = 0.01


class Uncertain(Countable, Protocol):
    """What the matrix asks of its `Likelihoods`."""

    @property
    def information(self) -> NDArray[np.float64]: ...

    @property
    def variance(self) -> NDArray[np.float64]: ...

    def filled_dosages(self, rows: Rows, missing: Floats) -> Floats: ...


class ExpectedMatrix(CentredMatrix):
    """Centred posterior means, with each individual scaled so that all are equally noisy.

    An individual with the information w has w times the signal of known genotypes, and w times
    their variance; with the inbreeding F, w (1 + w F) times. Left so, those with the most reads
    would make components by themselves. So each row is divided by its standard deviation, and
    `positions` undoes the rest.
    """

    _kept: dict[int, Floats]

    def __init__(self, data: Uncertain, rows: Rows, *, scale: bool, workers: Workers) -> None:
        super().__init__(data, rows, scale=scale, workers=workers)
        self._data, self._means = data, data.counts(rows).mean.astype(np.float32)
        self._information = data.information.clip(LEAST_INFORMATION)
        self._scales = np.sqrt(data.variance.mean() / data.variance)
        # Missing reads are part of the information, and need no correction of their own.
        self.has_missing, self.scatter = False, np.zeros(len(rows))
        scales = self._scales.astype(np.float32)

        def measure(number: int, columns: Index, block: Floats) -> None:
            sums = (block @ scales).astype(float)
            self.scatter[columns] = (block * block) @ scales**2 - sums**2 / self.n_samples

        self._for_blocks(measure)
        self._weigh(rows >= 0, scale)

    def positions(self, vectors: Matrix) -> Matrix:
        """Turn eigenvectors of Y Y^T into orthonormal axes on which depth moves nobody."""
        uncentred = vectors - np.average(vectors, axis=0, weights=1 / self._scales)
        placed = uncentred / (self._scales * self._information)[:, None]
        basis, triangle = np.linalg.qr(placed - placed.mean(axis=0))
        return basis * np.copysign(1, triangle.diagonal())

    def slopes(self, U: Matrix) -> Floats:
        """These undo only the usual shrinkage. `Likelihoods.regress` fits each SNP."""
        return self.project(U / (self._scales * self._information)[:, None])

    def project(self, U: Matrix, out: Floats | None = None) -> Floats:
        scaled = ((U - U.mean(axis=0)) * self._scales[:, None]).astype(np.float32)
        result = np.empty((U.shape[1], self.n_columns), np.float32) if out is None else out
        result[:] = 0

        def multiply(number: int, columns: Index, block: Floats) -> None:
            result[:, columns] = (block @ scaled).T * self._signed[columns]

        self._for_blocks(multiply)
        return result

    def combine(self, V: Floats) -> Matrix:
        parts = np.empty((len(self._columns), len(V), self.n_samples), np.float32)

        def multiply(number: int, columns: Index, block: Floats) -> None:
            parts[number] = (V[:, columns] * self._signed[columns]) @ block

        self._for_blocks(multiply)
        product = parts.sum(axis=0, dtype=float).T * self._scales[:, None]
        return product - product.mean(axis=0)

    def sums_over_missing(self, U: Matrix, columns: Index) -> tuple[Matrix, Matrix]:
        return sums_over_missing(self._data, self.rows[columns], U)

    def release(self) -> None:
        self._kept = {}

    def _weigh(self, used: NDArray[np.bool_], scale: bool) -> None:
        super()._weigh(used, scale)
        self._signed = np.where(self.flipped, -self.weights, self.weights)
        # Many individuals share a block between more SNPs, so that `combine` has few parts to add.
        step = max(_BLOCK_VALUES // self.n_samples, 512)
        columns = np.flatnonzero(used)
        self._columns = [columns[first : first + step] for first in range(0, len(columns), step)]
        self._kept = {}

    def _for_blocks(self, use: Callable[[int, Index, Floats], None]) -> None:
        """Give `use` each block's number, its columns and their (SNPs, individuals) deviations."""
        values = self.n_snps * self.n_samples

        def run(start: int, stop: int) -> None:
            for number in range(start, stop):
                columns = self._columns[number]
                if (block := self._kept.get(number)) is None:
                    block = self._data.filled_dosages(self.rows[columns], self._means[columns])
                    block -= self._means[columns, None]
                    if values <= _KEPT_VALUES:
                        self._kept[number] = block
                use(number, columns, block)

        self.workers.run(run, len(self._columns), values)
