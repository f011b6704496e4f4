"""A test of standard normal K-vectors that favours the directions in which individuals lie.

A sweep in one place moves a SNP's loadings towards the individuals who live there. Testing those
few directions spends fewer degrees of freedom than chi-square(K), the more so the larger K is. The
p-values of the directions and of chi-square(K) are combined by their harmonic mean.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.stats.robust import neg_log10_chi2_tail

Array = NDArray[np.float64]

_SAME_DIRECTION, _MOST_DIRECTIONS = 0.95, 48
# The weight of chi-square(K), which catches sweeps that span many places.
_OMNIBUS = 0.25
# The harmonic mean is itself a p-value only far in the tail; up to there it is simulated.
_NULL_DRAWS, _TAIL_DRAWS = 200_000, 400
_BLOCK = 4096


def distinct_directions(points: Array) -> Array:
    """Group (individuals, K) points by direction, farthest first; return the unit vectors."""
    lengths = np.linalg.norm(points, axis=1)
    units, left, found = points / lengths.clip(1e-300)[:, None], lengths > 0, list[Array]()
    while left.any() and len(found) < _MOST_DIRECTIONS:
        cosines = units @ units[(lengths * left).argmax()]
        near = left & (np.abs(cosines) > _SAME_DIRECTION)
        total = np.sign(cosines[near]) @ points[near]
        found.append(total / np.linalg.norm(total))
        left &= ~near
    return np.array(found)


@dataclass(frozen=True)
class DirectionTest:
    """Under the null, the statistic exceeds each of the `knots` with 10 to the minus `levels`."""

    directions: Array
    knots: Array
    levels: Array

    @classmethod
    def simulated(cls, directions: Array, rng: np.random.Generator) -> Self:
        if (K := directions.shape[1]) == 1:
            return cls(directions, np.empty(0), np.empty(0))
        null = np.sort(_combined(rng.standard_normal((K, _NULL_DRAWS)), directions))
        ranks = (_NULL_DRAWS - np.geomspace(_NULL_DRAWS, _TAIL_DRAWS, 100)).round().astype(int)
        return cls(directions, null[ranks], np.abs(np.log10(1 - ranks / _NULL_DRAWS)))

    def neg_log10_p(self, x: Array) -> Array:
        """Return -log10 p for each column of the (K, SNPs) matrix `x`."""
        if len(x) == 1:
            return neg_log10_chi2_tail(x[0] ** 2, 1)
        observed = _combined(x, self.directions)
        beyond = np.maximum(observed - self.knots[-1], 0)
        return np.interp(observed, self.knots, self.levels) + beyond


def _combined(x: Array, directions: Array) -> Array:
    """Return log10 of the weighted mean of 1 / p."""
    local = np.empty(x.shape[1])
    for first in range(0, len(local), _BLOCK):
        z = np.abs(directions @ x[:, first : first + _BLOCK]).astype(np.float32)
        squares = z * z
        top = squares.max(axis=0)
        # Mills' ratio is near 4 / (3 z + sqrt(z^2 + 8)), and ever more so in the tail.
        inverse = np.exp((squares - top).clip(-120) / 2) * (3 * z + np.sqrt(squares + 8))
        local[first : first + _BLOCK] = top / 2 + np.log(inverse.mean(axis=0))
    local += math.log((1 - _OMNIBUS) * math.sqrt(math.pi / 2) / 4)
    omnibus = neg_log10_chi2_tail(np.einsum("kl,kl->l", x, x), len(x)) * math.log(10)
    return np.logaddexp(local, omnibus + math.log(_OMNIBUS)) / math.log(10)
