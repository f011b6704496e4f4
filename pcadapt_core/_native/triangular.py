"""Small symmetric systems, one in each lane. A matrix is (d, d, LANES), and a vector (d, LANES)."""

from pcadapt_core._native.functions import maximum
from pcadapt_core._native.jit import inlined
from pcadapt_core._native.vector import LANES, load, sqrt, store
from pcadapt_core.common.arrays import Floats

# Rounding must not make a pivot negative.
_LEAST_PIVOT = 1e-6


@inlined
def factorise(matrix: Floats) -> None:
    """Overwrite the lower triangle with Cholesky's L, whose diagonal is stored as its inverse."""
    d = len(matrix)
    for i in range(d):
        for j in range(i + 1):
            given = load(matrix, (i * d + j) * LANES)
            left = given
            for k in range(j):
                left = left - load(matrix, (i * d + k) * LANES) * load(matrix, (j * d + k) * LANES)
            if j < i:
                store(matrix, (i * d + j) * LANES, left * load(matrix, (j * d + j) * LANES))
            else:
                store(matrix, (i * d + i) * LANES, 1 / sqrt(maximum(left, _LEAST_PIVOT * given)))


@inlined
def solve_lower(factor: Floats, x: Floats) -> None:
    """Overwrite x with L^-1 x."""
    d = len(factor)
    for i in range(d):
        left = load(x, i * LANES)
        for k in range(i):
            left = left - load(factor, (i * d + k) * LANES) * load(x, k * LANES)
        store(x, i * LANES, left * load(factor, (i * d + i) * LANES))


@inlined
def solve(factor: Floats, x: Floats) -> None:
    """Overwrite x with (L L^T)^-1 x."""
    solve_lower(factor, x)
    d = len(factor)
    for i in range(d - 1, -1, -1):
        left = load(x, i * LANES)
        for k in range(i + 1, d):
            left = left - load(factor, (k * d + i) * LANES) * load(x, k * LANES)
        store(x, i * LANES, left * load(factor, (i * d + i) * LANES))
