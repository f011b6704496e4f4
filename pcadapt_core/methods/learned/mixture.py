"""What selected SNPs may look like: a mixture of t laws that are wider than the neutral one.

Under the neutral law a SNP's whitened loadings h have the scale matrix I. An alternative has
I + a d d^T, for a direction d and a stretch a, or else c I.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.vector import LANES
from pcadapt_core.methods.learned.kernel import log_mixture_ratios
from pcadapt_core.stats.student import squared_lengths

Array = NDArray[np.float64]

_STRETCHES = np.array([4.0, 16.0, 64.0])
_SWELLINGS = np.array([2.0, 5.0])
_LEARNED_DIRECTIONS, _EM_ROUNDS = 3, 25
# Before learning, the directions have this share of the weight and the swellings the rest.
_ON_DIRECTIONS = 0.75
# This share of the weight stays as it was before learning, for sweeps that stand alone.
_UNLEARNED = 0.2
# The prior weights count as this many outliers, so that a few SNPs cannot teach much.
_PRIOR_OUTLIERS = 2.0
_BLOCK = 2048
# From so many SNPs on, it pays to load the compiled ratio.
_MANY = 40_000
_NULL_DRAWS = 24_000


@dataclass(frozen=True)
class Alternatives:
    """`weights` sum to 1: each stretch of each of the unit `directions`, then the swellings."""

    freedom: float
    directions: Array
    weights: Array

    @classmethod
    def unlearned(cls, freedom: float, kinds: list[Array]) -> Self:
        """Give each kind of direction the same weight, and each direction of a kind too."""
        shares = np.concatenate([np.full(len(kind), 1 / len(kind) / len(kinds)) for kind in kinds])
        stretched = np.repeat(shares * _ON_DIRECTIONS / len(_STRETCHES), len(_STRETCHES))
        swollen = np.full(len(_SWELLINGS), (1 - _ON_DIRECTIONS) / len(_SWELLINGS))
        return cls(freedom, np.vstack(kinds), np.append(stretched, swollen))

    def log_ratios(self, h: Array) -> NDArray[np.float32]:
        """Return each alternative's log density over the neutral one, for each column of `h`."""
        dimensions, lengths = len(h), squared_lengths(h)
        # An alternative takes this share off the neutral law's 1 + |h|^2 / freedom.
        along = ((self.directions @ h) ** 2 / (self.freedom + lengths)).astype(np.float32)
        shrink = (_STRETCHES / (1 + _STRETCHES)).astype(np.float32)
        stretched = (along[:, None] * shrink[:, None]).reshape(-1, len(lengths))
        swollen = np.outer(1 - 1 / _SWELLINGS, lengths / (self.freedom + lengths))
        removed = np.vstack([stretched, swollen], dtype=np.float32)
        log_determinants = self._log_determinants(dimensions).astype(np.float32)
        exponent = np.float32((self.freedom + dimensions) / 2)
        return -exponent * np.log1p(-removed) - log_determinants[:, None] / np.float32(2)

    def log_ratio(self, h: Array, *, compiled: bool = False) -> Array:
        """Return the log likelihood ratio of the whole mixture."""
        if compiled or h.shape[1] >= _MANY:
            return self._compiled_log_ratio(h)
        result, weights = np.empty(h.shape[1]), self.weights.astype(np.float32)
        for first in range(0, len(result), _BLOCK):
            ratios = self.log_ratios(h[:, first : first + _BLOCK])
            top = ratios.max(axis=0)
            result[first : first + _BLOCK] = top + np.log(weights @ _exp(ratios - top))
        return result

    def _compiled_log_ratio(self, h: Array) -> Array:
        dimensions, n_snps = h.shape
        padded = np.zeros((dimensions, -(-n_snps // LANES) * LANES), np.float32)
        padded[:, :n_snps] = h
        shrinks = (_STRETCHES / (1 + _STRETCHES), 1 - 1 / _SWELLINGS)
        factors = np.log(self.weights.clip(1e-300)) - self._log_determinants(dimensions) / 2
        out = np.empty(padded.shape[1], np.float32)
        log_mixture_ratios(
            padded,
            self.freedom,
            np.ascontiguousarray(self.directions, np.float32),
            (shrinks[0].astype(np.float32), shrinks[1].astype(np.float32)),
            factors.astype(np.float32),
            out,
        )
        return out[:n_snps].astype(float)

    def _log_determinants(self, dimensions: int) -> Array:
        stretched = np.tile(np.log1p(_STRETCHES), len(self.directions))
        return np.append(stretched, dimensions * np.log(_SWELLINGS))

    def test(self, rng: np.random.Generator) -> "RatioTest":
        """Find the chance that a neutral SNP has as large a ratio, by importance sampling.

        Half the draws are neutral and half come from the mixture, so a draw with the ratio R has
        the weight 2 / (1 + R).
        """
        null = np.sort(self.log_ratio(self._draws(rng)))
        log_weights = -np.logaddexp(0, null)
        log_tails = np.logaddexp.accumulate(log_weights[::-1])[::-1]
        # The last few draws are too sparse to trust.
        return RatioTest(self, null[:-10], (log_tails[0] - log_tails)[:-10])

    def _draws(self, rng: np.random.Generator) -> Array:
        half, n_stretched = _NULL_DRAWS // 2, len(self.directions) * len(_STRETCHES)
        draws = rng.standard_normal((_NULL_DRAWS, self.directions.shape[1]))
        chosen = rng.choice(len(self.weights), half, p=self.weights)
        stretched, swollen = (
            np.flatnonzero(chosen < n_stretched),
            np.flatnonzero(chosen >= n_stretched),
        )
        direction, stretch = np.divmod(chosen[stretched], len(_STRETCHES))
        kicks = np.sqrt(_STRETCHES[stretch]) * rng.standard_normal(len(stretched))
        draws[stretched] += kicks[:, None] * self.directions[direction]
        draws[swollen] *= np.sqrt(_SWELLINGS[chosen[swollen] - n_stretched])[:, None]
        return draws.T / np.sqrt(rng.chisquare(self.freedom, _NULL_DRAWS) / self.freedom)


@dataclass(frozen=True)
class RatioTest:
    """A neutral SNP's log ratio exceeds each of the `knots` with e to the minus `levels`."""

    mixture: Alternatives
    knots: Array
    levels: Array

    def neg_log10_p(self, h: Array, *, compiled: bool = False) -> Array:
        """Beyond the last knot, p falls as 1 / ratio, which is Markov's bound."""
        observed = self.mixture.log_ratio(h, compiled=compiled)
        beyond = np.maximum(observed - self.knots[-1], 0)
        return (np.interp(observed, self.knots, self.levels) + beyond) / math.log(10)


def harmonic_mean(neg_log10_ps: list[Array]) -> Array:
    """The harmonic mean of p-values is valid in the tail, however they depend on each other."""
    natural = np.array(neg_log10_ps) * math.log(10)
    return (np.logaddexp.reduce(natural) - math.log(len(natural))).clip(0) / math.log(10)


def learn(prior: Alternatives, h: Array, stands_for: Array) -> Alternatives:
    """Fit more directions, and all weights, by EM on the columns of `h`.

    Each column `stands_for` a number of SNPs.
    """
    dimensions, n_snps = h.shape
    if n_snps == 0:
        return prior
    n_new = min(_LEARNED_DIRECTIONS, n_snps) if dimensions > 1 else 0
    n_new_weights = n_new * len(_STRETCHES)
    before = np.append(np.zeros(n_new_weights), prior.weights)
    directions = np.vstack([_first_directions(h, n_new), prior.directions])
    start = np.append(np.full(n_new_weights, 1 / max(n_new_weights, 1)), prior.weights)
    fitted, share = Alternatives(prior.freedom, directions, start / start.sum()), 0.01
    for _ in range(_EM_ROUNDS):
        belongs = _memberships(fitted, share, h) * stands_for.astype(np.float32)
        counts = belongs.sum(axis=1, dtype=float)
        share = (counts.sum() + 1) / (stands_for.sum() + 2)
        weights = (counts + _PRIOR_OUTLIERS * before) / (counts.sum() + _PRIOR_OUTLIERS)
        directions = fitted.directions.copy()
        for j in range(n_new):
            on_it = belongs[j * len(_STRETCHES) : (j + 1) * len(_STRETCHES)].sum(axis=0)
            directions[j] = _turned(directions[j], h, on_it, prior.freedom)
        fitted = Alternatives(prior.freedom, directions, weights)
    return replace(fitted, weights=(1 - _UNLEARNED) * fitted.weights + _UNLEARNED * before)


def _memberships(mixture: Alternatives, share: float, h: Array) -> NDArray[np.float32]:
    """Return the chance that each SNP comes from each alternative, if `share` of all SNPs do."""
    ratios = mixture.log_ratios(h)
    top = ratios.max(axis=0).clip(0)
    joint = (share * mixture.weights).astype(np.float32)[:, None] * _exp(ratios - top)
    return joint / (joint.sum(axis=0) + np.float32(1 - share) * _exp(-top) + np.float32(1e-35))


def _first_directions(h: Array, count: int) -> Array:
    """Start each direction at the SNP that best explains what the earlier ones have left."""
    lengths = squared_lengths(h)
    largest = h[:, np.argsort(-lengths)[:100]]
    units = largest / np.linalg.norm(largest, axis=0).clip(1e-12)
    alike = (units.T @ units) ** 4
    explained, chosen = np.zeros(len(alike)), []
    for _ in range(count):
        chosen.append(int(np.maximum(alike - explained, 0).sum(axis=1).argmax()))
        explained = np.maximum(explained, alike[chosen[-1]])
    return units.T[chosen]


def _turned(direction: Array, h: Array, membership: NDArray[np.float32], freedom: float) -> Array:
    """Take a step of the power method, towards the leading axis of the direction's own SNPs."""
    along = direction @ h
    precision = 1 / (freedom + squared_lengths(h) - along**2)
    pulled = h @ (membership * precision * along) + 1e-12 * direction
    return pulled / np.linalg.norm(pulled)


def _exp(x: NDArray[np.float32]) -> NDArray[np.float32]:
    """Lower still, the results would be subnormal numbers, on which processors crawl."""
    return np.exp(np.maximum(x, -60))
