"""Correlations between SNPs, with or without what population structure explains."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Floats, Matrix, Rows
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.interface import SnpData

if TYPE_CHECKING:
    from scipy import sparse

_BLOCK = 256
_TINY = 1e-20


@dataclass(frozen=True)
class Tuning:
    most_explained: float = tuned(
        0.85,
        "where structure explains more of a SNP, the rest is error that unlinked SNPs share",
    )
    chance_chi2: float = tuned(
        24.0, "the n r^2 that one unlinked pair in a million reaches", "chi-square(1)"
    )


def centred_rows(dosages: NDArray[Any]) -> Floats:
    """Take (SNPs, individuals) dosages from their means. A missing call becomes 0."""
    called = dosages >= 0
    values = np.maximum(dosages, 0).astype(np.float32)
    values -= (values.sum(axis=1) / called.sum(axis=1, dtype=np.float32).clip(1))[:, None]
    values *= called
    return values


def unit_rows(dosages: NDArray[Any]) -> Floats:
    """Scale those too, so that products of rows are correlations. A constant row stays 0."""
    values = centred_rows(dosages)
    return values / np.linalg.norm(values, axis=1, keepdims=True).clip(_TINY)


def residual_rows(data: SnpData, rows: Rows, basis: Matrix) -> Floats:
    """As `unit_rows`, for what the orthonormal (individuals, dimensions) `basis` leaves."""
    dosages, axes = data.dosages(rows), basis.astype(np.float32)
    values = unit_rows(dosages)
    values -= (values @ axes) @ axes.T
    values *= dosages >= 0
    left = np.einsum("li,li->l", values, values)
    values[left < 1 - Tuning.most_explained] = 0
    return values / np.sqrt(left + np.float32(1e-12))[:, None]


def correlated_pairs(
    units: Floats, r2: float | Callable[[slice], Floats], workers: Workers
) -> "sparse.csr_array":
    """Return the symmetric matrix of the pairs of different rows whose r^2 exceeds `r2`.

    As a function, `r2` gives the limits between a block of rows and all rows.
    """
    from scipy import sparse  # Slow to load, and most scans do not need it.

    def pairs_from(first: int) -> sparse.csr_array:
        block = slice(first, first + _BLOCK)
        strong = (units[block] @ units.T) ** 2 > (r2(block) if callable(r2) else r2)
        strong[np.arange(len(strong)), first + np.arange(len(strong))] = False
        return sparse.csr_array(strong)

    parts = list(workers.map(pairs_from, range(0, len(units), _BLOCK)))
    return sparse.vstack(parts, format="csr") if parts else sparse.csr_array((0, 0), dtype=bool)


def beyond_chance(r2: float, df: int) -> float:
    """Raise a limit on r^2 to what one unlinked pair in a million reaches in a small sample."""
    return max(r2, 1 - float(np.exp(-Tuning.chance_chi2 / max(df, 1))))
