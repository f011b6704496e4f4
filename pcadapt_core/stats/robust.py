"""Robust distances, and their chi-square tails."""

import math

import numpy as np
from scipy.special import chdtri, gammaincc

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Array
from pcadapt_core.common.messages import InputError

# The tau scale of Yohai & Zamar with the constants of Maronna & Zamar (2002), in units of the
# median absolute deviation; the last is E min(x^2, 9) in those units for a normal sample.
_LOCATION_CUTOFF, _SCALE_CUTOFF = 4.5, 3.0
_NORMAL_CONSISTENCY = 0.9247153921761315
_KEPT_QUANTILE = 0.9
# Beyond this x / 2 the tail of chi-square underflows, and below this eigenvalue a correlation
# matrix is singular but for rounding.
_UNDERFLOW, _SINGULAR = 600, 1e-10


def median(x: Array) -> float:
    """Equal to `np.median`, and several times quicker, as it selects only one rank."""
    parted = np.partition(x, len(x) // 2)
    upper = parted[len(x) // 2]
    return float(upper if len(x) % 2 else (upper + parted[: len(x) // 2].max()) / 2)


def chi2_quantile(share: float, df: int) -> float:
    return float(chdtri(df, 1 - share))


def inflation(distances: Array, df: int) -> float:
    """Return the genomic inflation factor: the median, over that of chi-square."""
    if not (middle := median(distances)) > 0:
        raise too_alike()
    return middle / chi2_quantile(0.5, df)


def neg_log10_chi2_tail(x: Array, df: int) -> Array:
    """Return -log10 P(chi-square > x), from the asymptotic series where P would underflow."""
    a, half = df / 2, x / 2
    far = np.maximum(half, _UNDERFLOW)
    series = 1 + (a - 1) / far * (1 + (a - 2) / far * (1 + (a - 3) / far))
    asymptotic = (a - 1) * np.log(far) - far - math.lgamma(a) + np.log(series)
    exact = np.log(gammaincc(a, np.minimum(half, _UNDERFLOW)))
    return np.abs(np.where(half < _UNDERFLOW, exact, asymptotic)) / math.log(10)


def tau_estimates(x: Array) -> tuple[float, float]:
    """Return the robust location and scale of a sample."""
    centre = median(x)
    deviation = median(np.abs(x - centre))
    if not deviation > 0:
        raise too_alike()
    weights = np.maximum(1 - ((x - centre) / (_LOCATION_CUTOFF * deviation)) ** 2, 0) ** 2
    location = weights @ x / weights.sum()
    squares = np.minimum((x - location) ** 2, (_SCALE_CUTOFF * deviation) ** 2)
    return float(location), math.sqrt(squares.mean() / _NORMAL_CONSISTENCY)


def _scales(Z: Array, mixtures: Array, workers: Workers) -> Array:
    """Return the robust scale of each row of `mixtures @ Z`."""
    scales = np.empty(len(mixtures))

    def measure(start: int, stop: int) -> None:
        scales[start:stop] = [tau_estimates(mixture @ Z)[1] for mixture in mixtures[start:stop]]

    workers.run(measure, len(mixtures), 10 * len(mixtures) * Z.shape[1])
    return scales


def ogk_estimates(X: Array, workers: Workers) -> tuple[Array, Array]:
    """Return the centre and covariance of the (K, SNPs) matrix X.

    This is the orthogonalised Gnanadesikan-Kettenring estimator of Maronna & Zamar (2002), with two
    iterations and hard rejection beyond the 90% quantile.
    """
    if X.shape[1] <= 2 * len(X):
        raise too_alike()
    Z, rows, (j, k) = X, np.eye(len(X)), np.triu_indices(len(X), 1)
    for _ in range(2):
        Z = Z / _scales(Z, rows, workers)[:, None]
        plus, minus = (_scales(Z, rows[j] + sign * rows[k], workers) for sign in (1, -1))
        pairwise = rows.copy()
        pairwise[j, k] = pairwise[k, j] = (plus**2 - minus**2) / 4
        Z = np.linalg.eigh(pairwise)[1].T @ Z
    distance = np.zeros(Z.shape[1])
    for row in Z:
        location, scale = tau_estimates(row)
        distance += ((row - location) / scale) ** 2
    cutoff = median(distance) * chi2_quantile(_KEPT_QUANTILE, len(Z)) / chi2_quantile(0.5, len(Z))
    kept = X[:, distance < cutoff]
    return kept.mean(axis=1), np.atleast_2d(np.cov(kept, bias=True))


def whitened(X: Array, covariance: Array) -> Array:
    """Decorrelate the rows of X, keeping each as close as possible to what it was."""
    scales = np.sqrt(covariance.diagonal())
    if not (scales > 0).all():
        raise too_alike()
    values, vectors = np.linalg.eigh(covariance / np.outer(scales, scales))
    if not values[0] > _SINGULAR:
        raise too_alike()
    return (vectors / np.sqrt(values) @ vectors.T / scales) @ X


def too_alike() -> InputError:
    return InputError(
        "the SNPs are too few or too alike to estimate the spread of neutral ones; "
        "lower K or raise --min-maf"
    )


def mahalanobis2(h: Array) -> Array:
    """Return |h|^2 for each column of whitened loadings."""
    return np.einsum("kl,kl->l", h, h)
