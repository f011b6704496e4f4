"""A test of standard normal K-vectors that favours the directions in which individuals lie.

A sweep in one place moves a SNP's loadings towards the individuals who live there. Testing those
few directions spends fewer degrees of freedom than chi-square(K), the more so the larger K is. The
p-values of the directions and of chi-square(K) are combined by their harmonic mean.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from pcadapt_core.common.arrays import Array
from pcadapt_core.common.tuning import tuned
from pcadapt_core.stats.robust import neg_log10_chi2_tail

_BLOCK = 4096


@dataclass(frozen=True)
class Tuning:
    same_direction: float = tuned(0.95, "the cosine above which two directions are one")
    most_directions: int = tuned(48, "the most directions of one kind that are tested")
    most_leaves: int = tuned(2000, "the most individuals in the tree that gives the clades")
    omnibus_weight: float = tuned(
        0.25, "the weight of chi-square(K), which catches sweeps that span many places"
    )
    null_draws: int = tuned(
        200_000, "draws that calibrate the harmonic mean, a p-value only far in the tail"
    )
    tail_draws: int = tuned(
        400, "beyond so many largest draws, the harmonic mean stands for itself"
    )


def distinct_directions(points: Array) -> Array:
    """Group (individuals, K) points by direction, farthest first; return the unit vectors."""
    lengths = np.linalg.norm(points, axis=1)
    units, left, found = points / lengths.clip(1e-300)[:, None], lengths > 0, list[Array]()
    while left.any() and len(found) < Tuning.most_directions:
        cosines = units @ units[(lengths * left).argmax()]
        near = left & (np.abs(cosines) > Tuning.same_direction)
        total = np.sign(cosines[near]) @ points[near]
        found.append(total / np.linalg.norm(total))
        left &= ~near
    return np.array(found)


def clade_sums(points: Array, values: Array, count: int) -> Array:
    """Sum the rows of `values` under each branch of the `count` deepest splits of Ward's tree."""
    from scipy.cluster.hierarchy import ward  # Slow to load, and `stabilized` does not need it.

    step = -(-len(points) // Tuning.most_leaves)
    sums = list(values[::step])
    joined = ward(points[::step])[:, :2].astype(int)
    for left, right in joined:
        sums.append(sums[left] + sums[right])
    return np.array([sums[branch] for branch in joined[-count:].ravel()])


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
        null = np.sort(_combined(rng.standard_normal((K, Tuning.null_draws)), directions))
        ranks = (
            (Tuning.null_draws - np.geomspace(Tuning.null_draws, Tuning.tail_draws, 100))
            .round()
            .astype(int)
        )
        return cls(directions, null[ranks], np.abs(np.log10(1 - ranks / Tuning.null_draws)))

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
    local += math.log((1 - Tuning.omnibus_weight) * math.sqrt(math.pi / 2) / 4)
    omnibus = neg_log10_chi2_tail(np.einsum("kl,kl->l", x, x), len(x)) * math.log(10)
    return np.logaddexp(local, omnibus + math.log(Tuning.omnibus_weight)) / math.log(10)
