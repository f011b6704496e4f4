"""Posterior genotypes, and regressions of a SNP's allele frequency fitted to the likelihoods.

Given an individual's allele frequency p, its genotype has the prior (1 - p)^2, 2 p (1 - p), p^2.
Its *information* is 1 - Var(g | reads) / (2 p (1 - p)): the share of the information on p that the
reads give, of that of a known genotype. It is 0 without reads, and near d / (d + 1) at depth d.
"""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.functions import maximum, minimum
from pcadapt_core._native.jit import compiled, inlined
from pcadapt_core._native.triangular import factorise, solve
from pcadapt_core._native.vector import LANES, Vec, load, splat, store
from pcadapt_core.common.arrays import Floats, Index
from pcadapt_core.data.likelihoods.codes import NO_DATA, Codes

Single = np.float32

# What an individual's reads do not tell counts this much, as the SNP's overall frequency. That
# settles a population without reads.
_PRIOR_WEIGHT = 0.005


@inlined
def _expected(none: Single, one: Single, two: Single, p: Single) -> Single:
    q = np.float32(1) - p
    one, two = one * (p + p) * q, two * p * p
    return (one + two + two) / (none * q * q + one + two)


@compiled
def expected_dosages(
    codes: Codes, table: Floats, rows: Index, priors: Floats, missing: Floats, out: Floats
) -> None:
    """Write the posterior means under each row's prior frequency, or its `missing` value."""
    decoded = np.empty((3, codes.shape[1]), np.float32)
    none, one, two = decoded[0], decoded[1], decoded[2]
    for index, row in enumerate(rows):
        # Looking up is apart from the arithmetic, which can then be done on vectors.
        for i in range(len(none)):
            code = codes[row, i]
            none[i], one[i], two[i] = table[code, 0], table[code, 1], table[code, 2]
        p, otherwise, of_row, dosages = priors[index], missing[index], codes[row], out[index]
        for i in range(len(none)):
            expected = _expected(none[i], one[i], two[i], p)
            dosages[i] = otherwise if of_row[i] == NO_DATA else expected


@compiled
def sum_dosages(
    start: int, stop: int, codes: Codes, table: Floats, priors: Floats, out: NDArray[np.float64]
) -> None:
    """Write each row's individuals with data, and the sums of their dosages and of the squares."""
    for row in range(start, stop):
        called, total, squares = 0, 0.0, 0.0
        for i in range(codes.shape[1]):
            code, p = codes[row, i], priors[row]
            has_data = code != NO_DATA
            expected = (
                float(_expected(table[code, 0], table[code, 1], table[code, 2], p)) * has_data
            )
            called, total, squares = called + has_data, total + expected, squares + expected**2
        out[0, row], out[1, row], out[2, row] = called, total, squares


@inlined
def _posterior(tile: Floats, i: int, p: Vec) -> tuple[Vec, Vec]:
    """Return an individual's expected dosage, and its information."""
    q = 1 - p
    none = load(tile, 3 * i * LANES) * q * q
    one = load(tile, (3 * i + 1) * LANES) * 2 * p * q
    two = load(tile, (3 * i + 2) * LANES) * p * p
    scale = 1 / (none + one + two)
    variance = (one * (none + two) + 4 * none * two) * scale * scale
    return (one + 2 * two) * scale, maximum(1 - variance / (2 * p * q), 0)


@compiled
def regress(
    start: int,
    stop: int,
    codes: Codes,
    table: Floats,
    rows: Index,
    people: Index,
    X: Floats,
    overall: Floats,
    settings: tuple[int, float],
    estimates: Floats,
    covariances: Floats,
) -> None:
    """Fit the dosage 2 p = X b by reweighted least squares, for vectors of `rows`.

    X has a row for each of the `people`, and a first column of ones. `settings` are the number of
    rounds, and the least prior frequency. Writes b to the (d, rows) `estimates`, and the inverse of
    X^T diag(information) X to the (d, d, rows) `covariances`. The solution is that of EM: least
    squares on the posterior means that it gives itself. For a constant alone that is the maximum of
    the likelihood, and with known genotypes it is ordinary least squares.
    """
    (n, d), width, (rounds, floor) = X.shape, len(rows), settings
    tile, normal = np.empty((n, 3, LANES), np.float32), np.empty((d, d, LANES), np.float32)
    b, right = np.empty((d, LANES), np.float32), np.empty((d, LANES), np.float32)
    for at in range(start * LANES, stop * LANES, LANES):
        for lane in range(LANES):
            for i in range(n):
                code = codes[rows[at + lane], people[i]]
                for genotype in range(3):
                    tile[i, genotype, lane] = table[code, genotype]
        usual = 2 * load(overall, at)
        b[:] = 0
        store(b, 0, usual)
        for _ in range(rounds):
            normal[:], right[:] = 0, 0
            for i in range(n):
                fitted = splat(0)
                for j in range(d):
                    fitted += X[i, j] * load(b, j * LANES)
                p = minimum(maximum(fitted * 0.5, floor), 1 - floor)
                expected, information = _posterior(tile, i, p)
                unknown = 1 - information
                weight = information + _PRIOR_WEIGHT * unknown
                response = expected + unknown * (_PRIOR_WEIGHT * usual - 2 * p)
                for j in range(d):
                    store(right, j * LANES, load(right, j * LANES) + X[i, j] * response)
                    for k in range(j + 1):
                        place = (j * d + k) * LANES
                        store(normal, place, load(normal, place) + X[i, j] * X[i, k] * weight)
            factorise(normal)
            solve(normal, right)
            b, right = right, b
        for j in range(d):
            store(estimates, j * width + at, load(b, j * LANES))
            right[:] = 0
            right[j] = 1
            solve(normal, right)
            for k in range(d):
                store(covariances, (j * d + k) * width + at, load(right, k * LANES))
