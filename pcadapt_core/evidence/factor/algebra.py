"""K x K algebra for compiled code, where a call into LAPACK would cost more than the work."""

import math

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled

Matrix = NDArray[np.float64]


@compiled
def product(a: Matrix, b: Matrix) -> Matrix:
    result = np.zeros((a.shape[0], b.shape[1]))
    for i in range(a.shape[0]):
        for j in range(a.shape[1]):
            for k in range(b.shape[1]):
                result[i, k] += a[i, j] * b[j, k]
    return result


@compiled
def transposed(a: Matrix) -> Matrix:
    result = np.empty((a.shape[1], a.shape[0]))
    for i in range(a.shape[0]):
        for j in range(a.shape[1]):
            result[j, i] = a[i, j]
    return result


@compiled
def inverse_root(precision: Matrix) -> Matrix:
    """Return the lower triangular R with R^T R = precision^-1, by Cholesky's method."""
    K = len(precision)
    lower, root = np.zeros((K, K)), np.zeros((K, K))
    for i in range(K):
        for j in range(i + 1):
            rest = precision[i, j]
            for k in range(j):
                rest -= lower[i, k] * lower[j, k]
            lower[i, j] = math.sqrt(rest) if i == j else rest / lower[j, j]
        for j in range(i + 1):
            rest = 1.0 if i == j else 0.0
            for k in range(j, i):
                rest -= lower[i, k] * root[k, j]
            root[i, j] = rest / lower[i, i]
    return root
