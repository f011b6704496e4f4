"""Giving SNPs one null distribution, though each was measured with its own precision.

A SNP's vector x has the covariance D + N, of drift and of its own noise. With L the Cholesky factor
of that, and T the factor for the usual noise, T L^-1 x has the covariance of a usual SNP. A SNP
with the usual noise is left as it is.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled, inlined
from pcadapt_core._native.triangular import factorise, solve_lower
from pcadapt_core._native.vector import LANES, load, splat, store
from pcadapt_core.common.arrays import Array
from pcadapt_core.common.tuning import tuned
from pcadapt_core.stats import robust
from pcadapt_core.stats.multivariate_t import robust_whitening
from pcadapt_core.stats.robust import mahalanobis2

Floats = NDArray[np.floating]


@dataclass(frozen=True)
class Tuning:
    rounds: int = tuned(5, "alternations between equalising the SNPs and fitting the drift")
    first_drift: float = tuned(0.001, "the variance of drift from which they start")
    most_noise: float = tuned(
        0.98, "in no direction is the usual noise taken for more of the variance"
    )
    alike: float = tuned(0.001, "precisions within this range differ only by rounding")
    trend_quantiles: tuple[float, ...] = tuned(
        (0.005, 0.995), "the quantiles of precision between which a trend is fitted"
    )
    least_distance: float = tuned(0.05, "in that fit, the least squared distance over the median")
    most_distance: float = tuned(5.0, "and the greatest")
    trend_errors: float = tuned(2.0, "standard errors of the slope that are put down to chance")


class Noise(ABC):
    """The covariance of the errors of (dimensions, SNPs) vectors."""

    @abstractmethod
    def usual(self) -> Array: ...

    @abstractmethod
    def diagonals(self) -> Floats: ...

    @abstractmethod
    def whiten(self, x: Floats, drift: Array) -> Floats:
        """Return L^-1 x."""


@dataclass(frozen=True)
class FullNoise(Noise):
    """(dimensions, dimensions, SNPs) covariances."""

    covariances: Floats

    def usual(self) -> Array:
        """The mean of the better half, which the SNPs that are all but unknown cannot sway."""
        sizes = np.trace(self.covariances)
        return self.covariances[..., sizes <= np.median(sizes)].mean(axis=2, dtype=float)

    def diagonals(self) -> Floats:
        return self.covariances.diagonal().T

    def whiten(self, x: Floats, drift: Array) -> Floats:
        out = _padded(x)
        _whiten_full(drift.astype(np.float32), _padded(self.covariances), out)
        return out[:, : x.shape[1]]


@dataclass(frozen=True)
class DifferenceNoise(Noise):
    """For the differences between each group and the first, from (groups, SNPs) `variances`."""

    variances: Floats

    def usual(self) -> Array:
        first, *others = np.median(self.variances, axis=1).astype(float)
        return first + np.diag(others)

    def diagonals(self) -> Floats:
        return self.variances[0] + self.variances[1:]

    def whiten(self, x: Floats, drift: Array) -> Floats:
        out = _padded(x)
        _whiten_differences(drift.astype(np.float32), _padded(self.variances), out)
        return out[:, : x.shape[1]]


@dataclass(frozen=True)
class Equaliser:
    """`drift` is D, and `usual` is T.

    The noise of a few reads is not quite what theory says. So whatever trend is left between the
    distance of a SNP and its precision is taken out too: at the precisions `ends`, L^-1 x is
    multiplied by `corrections`.
    """

    drift: Array
    usual: NDArray[np.floating]
    ends: tuple[float, float] = (0, 1)
    corrections: tuple[float, float] = (1, 1)

    @classmethod
    def fit(cls, x: Floats, noise: Noise) -> Self:
        """Fit common SNPs, of which a few are outliers."""
        # From above, the errors of SNPs without data would take many rounds to wear off.
        usual, drift = noise.usual(), Tuning.first_drift * np.eye(len(x))
        for _ in range(Tuning.rounds):
            equalised = cls(drift, np.linalg.cholesky(drift + usual)).equalised(x, noise)
            drift = _beyond_noise(robust_covariance(equalised.astype(float)), usual)
        plain = cls(drift, np.linalg.cholesky(drift + usual))
        distances = mahalanobis2(plain.whitened(x, noise).astype(float))
        return cls(drift, plain.usual, *_trend(plain._precisions(noise), distances))

    def whitened(self, x: Floats, noise: Noise) -> Floats:
        h = noise.whiten(x, self.drift)
        if self.corrections != (1, 1):
            h *= np.interp(self._precisions(noise), self.ends, self.corrections).astype(h.dtype)
        return h

    def equalised(self, x: Floats, noise: Noise) -> Floats:
        return self.usual.astype(np.float32) @ self.whitened(x, noise)

    def _precisions(self, noise: Noise) -> Floats:
        """Return each SNP's mean precision over the dimensions, in units of the usual."""
        usual = (self.usual**2).sum(axis=1).astype(np.float32)
        own = self.drift.diagonal().astype(np.float32)[:, None] + noise.diagonals()
        return usual / len(usual) @ (1 / own)


def _trend(precisions: Floats, distances: Array) -> tuple[tuple[float, float], tuple[float, float]]:
    """Regress the log distances on the precisions, and keep what of the slope is beyond chance."""
    low, high = np.quantile(precisions, Tuning.trend_quantiles).tolist()
    if high - low < Tuning.alike:
        return (0, 1), (1, 1)
    x = precisions.clip(low, high).astype(float)
    typical = robust.median(distances)
    y = np.log(np.clip(distances / typical, Tuning.least_distance, Tuning.most_distance))
    centred = x - x.mean()
    slope, error = centred @ y / (centred @ centred), y.std() / np.linalg.norm(centred)
    slope = np.sign(slope) * np.sqrt(max(slope**2 - (Tuning.trend_errors * error) ** 2, 0))
    first, last = np.exp(-slope * (np.array([low, high]) - x.mean()) / 2).tolist()
    return (low, high), (first, last)


def robust_covariance(x: Array) -> Array:
    """Return the covariance about zero of the bulk of the (dimensions, SNPs) `x`."""
    whitening = robust_whitening(x)
    scale = robust.inflation(mahalanobis2(whitening @ x), len(x))
    return scale * np.linalg.inv(whitening.T @ whitening)


def _beyond_noise(covariance: Array, noise: Array) -> Array:
    """Subtract the noise, and leave a positive definite matrix."""
    root = np.linalg.cholesky(covariance)
    inverse = np.linalg.inv(root)
    shares, directions = np.linalg.eigh(inverse @ noise @ inverse.T)
    axes = root @ directions
    return (axes * (1 - shares.clip(max=Tuning.most_noise))) @ axes.T


def _padded(values: Floats) -> Floats:
    """Return a copy that fills whole vectors of SNPs, with zeros."""
    *shape, n_snps = values.shape
    out = np.zeros((*shape, -(-n_snps // LANES) * LANES), np.float32)
    out[..., :n_snps] = values
    return out


@inlined
def _solve_in_place(matrix: Floats, vector: Floats, x: Floats, at: int) -> None:
    d, width = x.shape
    for i in range(d):
        store(vector, i * LANES, load(x, i * width + at))
    factorise(matrix)
    solve_lower(matrix, vector)
    for i in range(d):
        store(x, i * width + at, load(vector, i * LANES))


@compiled
def _whiten_full(drift: Floats, noise: Floats, x: Floats) -> None:
    d, width = x.shape
    matrix, vector = np.empty((d, d, LANES), np.float32), np.empty((d, LANES), np.float32)
    for at in range(0, width, LANES):
        for i in range(d):
            for j in range(i + 1):
                own = load(noise, (i * d + j) * width + at)
                store(matrix, (i * d + j) * LANES, drift[i, j] + own)
        _solve_in_place(matrix, vector, x, at)


@compiled
def _whiten_differences(drift: Floats, variances: Floats, x: Floats) -> None:
    d, width = x.shape
    matrix, vector = np.empty((d, d, LANES), np.float32), np.empty((d, LANES), np.float32)
    for at in range(0, width, LANES):
        shared = load(variances, at)
        for i in range(d):
            for j in range(i + 1):
                own = load(variances, (i + 1) * width + at) if i == j else splat(0)
                store(matrix, (i * d + j) * LANES, drift[i, j] + shared + own)
        _solve_in_place(matrix, vector, x, at)
