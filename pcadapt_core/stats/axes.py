"""Principal components of scaled genotypes, and each SNP's projection on them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Matrix
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.matrix import CentredMatrix
from pcadapt_core.stats.components import Structure
from pcadapt_core.stats.linkage import region_warnings

_BLOCK_VALUES = 1 << 20


@dataclass(frozen=True)
class Tuning:
    least_call_rate: float = tuned(
        0.05, "no individual's components are stretched as if it had fewer calls"
    )


@dataclass(frozen=True)
class Axes:
    """(individuals, K) orthonormal components `U`, and (K, SNPs) `t` = U^T Y for the unscaled Y.

    They were fitted on the SNPs that are `used`, of the data that they were first made for.
    `signal` is each component's variance beyond noise, in units of the noise.
    """

    data: SnpData
    matrix: CentredMatrix
    structure: Structure
    U: Matrix
    t: NDArray[np.float32]
    used: NDArray[np.bool_]
    signal: NDArray[np.float64]
    estimates: dict[str, Any]
    warnings: list[str]

    @property
    def factors(self) -> Matrix:
        """The components, scaled to variance 1."""
        return self.U * np.sqrt(len(self.U))

    def on(self, data: SnpData, workers: Workers | None = None) -> "Axes":
        """Project the tested SNPs of other data, of the same individuals, on these components."""
        matrix = data.centred(data.tested, scale=False, workers=workers or Workers())
        return replace(self, data=data, matrix=matrix, t=matrix.slopes(self.U))

    def gaps(self) -> Iterator[tuple[NDArray[np.intp], Matrix, Matrix]]:
        """Yield SNPs with missing calls, with their sums of u and u u^T over those calls."""
        gapped = np.flatnonzero(self.matrix.called < self.matrix.n_samples)
        size = _BLOCK_VALUES // self.U.shape[1] ** 2
        for first in range(0, len(gapped), size):
            snps = gapped[first : first + size]
            yield snps, *self.matrix.sums_over_missing(self.U, snps)


def axes_of(
    data: SnpData, matrix: CentredMatrix, used: NDArray[np.bool_], structure: Structure
) -> Axes:
    """Project all SNPs on components of the `used` ones. That is the last use of the `matrix`."""
    rows, scaled = data.tested, matrix.restricted(used, scale=True)
    U = matrix.positions(structure.vectors)
    if matrix.has_missing:
        U = _unshrunk(U, 1 - data.sample_missing(rows[used]) / used.sum())
    t = matrix.slopes(U)
    matrix.release()
    scaled.release()
    left = max(scaled.sum_squares - structure.values.sum(), 1e-6 * scaled.sum_squares)
    signal = structure.values / (left / (len(U) - 1 - structure.K)) - 1
    regions = region_warnings(data, rows[used], t[:, used] * scaled.weights[used])
    estimates = {
        "K": structure.K,
        "snps_fitted": int(used.sum()),
        "variance_explained": (structure.values / scaled.sum_squares).tolist(),
    }
    return Axes(
        data, matrix, structure, U, t, used, signal, estimates, structure.warnings + regions
    )


def _unshrunk(U: Matrix, call_rates: NDArray[np.float64]) -> Matrix:
    """Missing calls pull an individual to the origin by their share; undo that."""
    stretched = U / call_rates.clip(Tuning.least_call_rate)[:, None]
    left, _, right = np.linalg.svd(stretched - stretched.mean(axis=0), full_matrices=False)
    return left @ right
