"""Principal components of scaled genotypes, and each SNP's projection on them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from pcadapt_core import packing
from pcadapt_core.counts import sample_missing
from pcadapt_core.genotypes import Genotypes
from pcadapt_core.jit import compiled
from pcadapt_core.structure.components import Structure, find_structure
from pcadapt_core.structure.linkage import region_warnings, thinned_rows
from pcadapt_core.structure.matrix import CentredMatrix
from pcadapt_core.structure.pca import Matrix

_BLOCK_VALUES = 1 << 20


@dataclass(frozen=True)
class Axes:
    """K orthonormal components `U`, and `t` = U^T Y for the unscaled Y of all tested SNPs.

    `signal` is each component's variance beyond noise, in units of the noise.
    """

    genotypes: Genotypes
    matrix: CentredMatrix
    structure: Structure
    U: Matrix
    t: NDArray[np.float32]
    signal: NDArray[np.float64]
    estimates: dict[str, Any]
    warnings: list[str]

    @property
    def factors(self) -> Matrix:
        """The components, scaled to variance 1."""
        return self.U * np.sqrt(len(self.U))

    def gaps(self) -> Iterator[tuple[NDArray[np.intp], Matrix, Matrix]]:
        """Yield SNPs with missing calls, with their sums of u and u u^T over those calls."""
        rows, K = self.genotypes.tested, self.U.shape[1]
        gapped = np.flatnonzero(self.matrix.called < self.matrix.n_samples)
        size, calls = _BLOCK_VALUES // K**2, self.genotypes.calls
        for first in range(0, len(gapped), size):
            snps = gapped[first : first + size]
            sums, products = np.zeros((len(snps), K)), np.zeros((len(snps), K, K))
            inputs = (calls, rows[snps], np.ascontiguousarray(self.U), sums, products)
            self.matrix.workers.run(_sum_over_missing, len(snps), len(snps) * len(self.U), *inputs)
            yield snps, sums, products


def principal_axes(
    genotypes: Genotypes,
    matrix: CentredMatrix,
    used: NDArray[np.bool_],
    *,
    K: int | Literal["auto"],
    ld_r2: float | None,
    rng: np.random.Generator,
) -> Axes:
    """Fit components on the `used` columns of the tested SNPs' `matrix`, thinned if `ld_r2`."""
    rows = genotypes.tested
    if ld_r2 is not None:
        used = np.isin(rows, thinned_rows(genotypes, rows[used], ld_r2))
    scaled = matrix.restricted(used, scale=True)
    structure = find_structure(scaled, K, rng, tolerance=1e-3)
    U = structure.vectors
    if matrix.has_missing:
        U = _unshrunk(U, 1 - sample_missing(genotypes, rows[used]) / used.sum())
    t = matrix.project(U)
    matrix.release()
    scaled.release()
    left = max(scaled.sum_squares - structure.values.sum(), 1e-6 * scaled.sum_squares)
    signal = structure.values / (left / (len(U) - 1 - structure.K)) - 1
    regions = region_warnings(genotypes, rows[used], t[:, used] * scaled.weights[used])
    estimates = {
        "K": structure.K,
        "snps_fitted": int(used.sum()),
        "variance_explained": (structure.values / scaled.sum_squares).tolist(),
    }
    return Axes(genotypes, matrix, structure, U, t, signal, estimates, structure.warnings + regions)


def _unshrunk(U: Matrix, call_rates: NDArray[np.float64]) -> Matrix:
    """Missing calls pull an individual to the origin by their share; undo that."""
    stretched = U / call_rates.clip(0.05)[:, None]
    left, _, right = np.linalg.svd(stretched - stretched.mean(axis=0), full_matrices=False)
    return left @ right


@compiled
def _sum_over_missing(
    start: int,
    stop: int,
    calls: NDArray[np.uint8],
    rows: NDArray[np.intp],
    U: Matrix,
    sums: Matrix,
    products: Matrix,
) -> None:
    n, K = U.shape
    absent = np.empty(n + 1, np.intp)
    for snp in range(start, stop):
        count = 0
        for i in range(n):
            absent[count] = i
            count += (calls[rows[snp], i >> 2] >> 2 * (i & 3)) & 3 == packing.MISSING
        for j in range(K):
            for i in range(count):
                sums[snp, j] += U[absent[i], j]
            for k in range(j + 1):
                product = 0.0
                for i in range(count):
                    product += U[absent[i], j] * U[absent[i], k]
                products[snp, j, k] = products[snp, k, j] = product
