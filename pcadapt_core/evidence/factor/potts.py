"""Exact sums over the Potts prior on the outlier indicators z.

Relative to z = 0, each of the K outlier states has the weight pi / (K (1 - pi)), and equal
neighbours earn e^beta. The K outlier states are alike, so the transfer matrix reduces to 2 x 2.
"""

import math

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled


@compiled
def _spectrum(odds: float, K: int, beta: float) -> tuple[float, float, float, float]:
    """Return the transfer matrix's top eigenvalue, the other's ratio to it, its top eigenvector."""
    neutral, between = math.exp(beta), math.sqrt(odds)
    outlier = odds * (math.exp(beta) + K - 1) / K
    radius = math.hypot((neutral - outlier) / 2, between)
    top = (neutral + outlier) / 2 + radius
    angle = math.atan2(2 * between, neutral - outlier) / 2
    return top, 1 - 2 * radius / top, math.cos(angle), math.sin(angle)


@compiled
def log_normaliser(
    odds: float, K: int, beta: float, lengths: NDArray[np.intp], counts: NDArray[np.intp]
) -> float:
    """Return the log of the total weight of `counts` chains of each of the `lengths`."""
    top, ratio, cos, sin = _spectrum(odds, K, beta)
    major, minor = cos + sin * math.sqrt(odds), cos * math.sqrt(odds) - sin
    result = 0.0
    for i in range(len(lengths)):
        links = lengths[i] - 1
        result += counts[i] * (links * math.log(top) + math.log(major**2 + minor**2 * ratio**links))
    return result


def marginal_odds(pi: float, K: int, beta: float, runs: NDArray[np.intp]) -> NDArray[np.float64]:
    """Return the prior odds of z > 0 at each site of chains with the lengths `runs`."""
    odds = pi / (1 - pi)
    _, ratio, cos, sin = _spectrum(odds, K, beta)
    major, minor = cos + sin * math.sqrt(odds), cos * math.sqrt(odds) - sin
    # How the sites on one side, by their number, weigh an outlier against a neutral site.
    fading = minor * ratio ** np.arange(runs.max())
    side = (major * sin + fading * cos) / (major * cos - fading * sin)
    before = np.arange(runs.sum()) - np.repeat(np.cumsum(runs) - runs, runs)
    return side[before] * side[np.repeat(runs, runs) - 1 - before]
