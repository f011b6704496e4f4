"""Leading eigenvectors of Y Y^T, by block Lanczos iteration."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Matrix
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.matrix import CentredMatrix


@dataclass(frozen=True)
class Tuning:
    block: int = tuned(8, "vectors that are added to the Krylov space at a time")
    most_blocks: int = tuned(
        20,
        "only eigenvectors inside the noise need more, and any mixture of those will do",
    )


def gram_product(matrix: CentredMatrix, X: Matrix) -> Matrix:
    """Return Y Y^T X."""
    return matrix.combine(matrix.project(X))


class Lanczos:
    """A growing Krylov space of the individuals, orthogonal to the constant vector."""

    def __init__(self, matrix: CentredMatrix, rng: np.random.Generator) -> None:
        self._matrix, self._rng = matrix, rng
        self._basis = np.empty((matrix.n_samples, 0))
        self._images = np.empty((matrix.n_samples, 0))

    def leading(self, count: int, tolerance: float) -> tuple[NDArray[np.float64], Matrix]:
        """Return `count` eigenvalues and unit eigenvectors, to a relative residual `tolerance`."""
        limit = min(self._matrix.n_samples - 1, Tuning.block * Tuning.most_blocks + 4 * count)
        while self._basis.shape[1] < count:
            self._grow()
        while True:
            values, rotation = self._ritz(count)
            vectors = self._basis @ rotation
            residuals = np.linalg.norm(self._images @ rotation - vectors * values, axis=0)
            converged = residuals <= tolerance * values + 1e-6 * values[0]
            if converged.all() or self._basis.shape[1] >= limit:
                return values, vectors
            self._grow()

    def so_far(self, count: int) -> tuple[NDArray[np.float64], Matrix]:
        """As `leading`, at no further cost. The values err on the low side, and may be fewer."""
        values, rotation = self._ritz(count)
        return values, self._basis @ rotation

    def _ritz(self, count: int) -> tuple[NDArray[np.float64], Matrix]:
        projected = self._basis.T @ self._images
        values, rotation = np.linalg.eigh((projected + projected.T) / 2)
        return values[::-1][:count].clip(0), rotation[:, ::-1][:, :count]

    def _grow(self) -> None:
        n, size = self._basis.shape
        block = self._rng.standard_normal((n, min(Tuning.block, n - 1 - size)))
        if size:
            # A trace of noise keeps the block of full rank when Y is not.
            latest = self._images[:, -block.shape[1] :]
            block = latest + 1e-9 * np.abs(self._images).max() * block
        for _ in range(2):
            block -= block.mean(axis=0)
            block = np.linalg.qr(block - self._basis @ (self._basis.T @ block))[0]
        self._basis = np.hstack([self._basis, block])
        self._images = np.hstack([self._images, gram_product(self._matrix, block)])
