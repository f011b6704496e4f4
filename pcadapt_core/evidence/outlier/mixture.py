"""What selected SNPs may look like: a mixture of t distributions that are wider than the null.

Under the null a SNP's whitened loadings h, in d dimensions, have the scale matrix I. An alternative
has either the rank-one form I + a u u^T, for a unit direction u, or the isotropic form c I. Their
likelihood ratios against the null are

    (1 + a) ^ (-1/2) * (1 - a / (1 + a) * (u.h)^2 / (df + |h|^2)) ^ -((df + d) / 2)
    c ^ (-d/2)       * (1 - (1 - 1 / c) *  |h|^2  / (df + |h|^2)) ^ -((df + d) / 2)

The weights, and a few directions, are learned as mashr learns them (Urbut et al. 2019).
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from pcadapt_core.common.arrays import Array, Floats
from pcadapt_core.common.tuning import tuned
from pcadapt_core.stats.robust import mahalanobis2


@dataclass(frozen=True)
class Tuning:
    rank_one_scales: tuple[float, ...] = tuned((4.0, 16.0, 64.0), "the values of a")
    isotropic_scales: tuple[float, ...] = tuned((2.0, 5.0), "the values of c")
    learned_directions: int = tuned(3, "directions that are fitted to the outliers")
    seeds: int = tuned(100, "they start among so many of the most outlying SNPs")
    likeness_power: int = tuned(4, "whose likeness is this power of their cosine")
    em_rounds: int = tuned(25, "rounds of EM")
    first_share: float = tuned(0.01, "the share of outliers from which EM starts")
    on_directions: float = tuned(
        0.75, "before learning, the weight of the rank-one alternatives together"
    )
    kept_prior: float = tuned(
        0.2, "this share of the weight stays as it was, for sweeps that stand alone"
    )
    prior_outliers: float = tuned(
        2.0, "the first weights count as so many outliers, so that a few SNPs teach little"
    )
    null_draws: int = tuned(24_000, "draws that give the null distribution of the ratio")
    sparse_draws: int = tuned(10, "so many largest draws are too sparse to trust")


_A_SCALES, _C_SCALES = np.array(Tuning.rank_one_scales), np.array(Tuning.isotropic_scales)
_A_SHRINKS = (_A_SCALES / (1 + _A_SCALES)).astype(np.float32)
_C_SHRINKS = (1 - 1 / _C_SCALES).astype(np.float32)
# So many ratios stay in the processor's cache from one of NumPy's passes to the next.
_CACHED_VALUES = 1 << 17


@dataclass(frozen=True)
class Alternatives:
    """`weights` sum to 1: each a for each of the unit `directions`, and then each c.

    If it `is_compiled`, `log_ratio` is about twice as quick, which repays loading Numba.
    """

    df: float
    directions: Array
    weights: Array
    is_compiled: bool = False

    @classmethod
    def prior(cls, df: float, kinds: list[Array]) -> Self:
        """Give each kind of direction the same weight, and each direction of a kind too."""
        shares = np.concatenate([np.full(len(kind), 1 / len(kind) / len(kinds)) for kind in kinds])
        rank_one = np.repeat(shares * Tuning.on_directions / len(_A_SCALES), len(_A_SCALES))
        isotropic = np.full(len(_C_SCALES), (1 - Tuning.on_directions) / len(_C_SCALES))
        return cls(df, np.vstack(kinds), np.append(rank_one, isotropic))

    def weighted_ratios(self, h: Array) -> tuple[Floats, Floats]:
        """Return w_j R_j for each alternative and each column of `h`, as terms * exp(top).

        The largest of a column's terms is 1, so that none overflows.
        """
        distances, n_isotropic = mahalanobis2(h), len(_C_SCALES)
        along = ((self.directions @ h) ** 2 / (self.df + distances)).astype(np.float32)
        # The share that each alternative takes off the null's 1 + |h|^2 / df.
        removed = np.empty((len(self.weights), len(distances)), np.float32)
        rank_one = removed[:-n_isotropic].reshape(len(along), len(_A_SCALES), -1)
        np.multiply(along[:, None], _A_SHRINKS[:, None], out=rank_one)
        removed[-n_isotropic:] = np.outer(_C_SHRINKS, distances / (self.df + distances))
        terms = _log_of_rest(removed)
        terms *= np.float32(-(self.df + len(h)) / 2)
        terms += self._log_factors[:, None]
        top = terms.max(axis=0)
        terms -= top
        return _exp(terms), top

    def log_ratio(self, h: Array) -> Array:
        """Return log R of the whole mixture, where R is the sum of w_j R_j."""
        if self.is_compiled:
            from pcadapt_core.evidence.outlier.kernel import log_mixture_ratios

            shrinks = _A_SHRINKS, _C_SHRINKS
            return log_mixture_ratios(h, self.df, self.directions, shrinks, self._log_factors)
        found, size = np.empty(h.shape[1]), _CACHED_VALUES // len(self.weights) + 1
        for first in range(0, len(found), size):
            terms, top = self.weighted_ratios(h[:, first : first + size])
            found[first : first + size] = top + np.log(terms.sum(axis=0))
        return found

    @cached_property
    def _log_factors(self) -> Floats:
        """Each alternative's log weight, less half the log determinant of its scale matrix."""
        rank_one = np.tile(np.log1p(_A_SCALES), len(self.directions))
        log_determinants = np.append(rank_one, self.directions.shape[1] * np.log(_C_SCALES))
        return (np.log(self.weights.clip(1e-300)) - log_determinants / 2).astype(np.float32)

    def test(self, rng: np.random.Generator) -> "RatioTest":
        """Find the chance that a neutral SNP has as large a ratio, by importance sampling.

        Half the draws are neutral and half come from the mixture, so a draw with the ratio R has
        the weight 2 / (1 + R).
        """
        null = np.sort(self.log_ratio(self._draws(rng)))
        log_weights = -np.logaddexp(0, null)
        log_tails = np.logaddexp.accumulate(log_weights[::-1])[::-1]
        trusted = slice(-Tuning.sparse_draws)
        return RatioTest(self, null[trusted], (log_tails[0] - log_tails)[trusted])

    def _draws(self, rng: np.random.Generator) -> Array:
        half, n_rank_one = Tuning.null_draws // 2, len(self.directions) * len(_A_SCALES)
        draws = rng.standard_normal((Tuning.null_draws, self.directions.shape[1]))
        chosen = rng.choice(len(self.weights), half, p=self.weights)
        rank_one, isotropic = (
            np.flatnonzero(chosen < n_rank_one),
            np.flatnonzero(chosen >= n_rank_one),
        )
        direction, scale = np.divmod(chosen[rank_one], len(_A_SCALES))
        kicks = np.sqrt(_A_SCALES[scale]) * rng.standard_normal(len(rank_one))
        draws[rank_one] += kicks[:, None] * self.directions[direction]
        draws[isotropic] *= np.sqrt(_C_SCALES[chosen[isotropic] - n_rank_one])[:, None]
        return draws.T / np.sqrt(rng.chisquare(self.df, Tuning.null_draws) / self.df)


@dataclass(frozen=True)
class RatioTest:
    """The null distribution of R: -ln P(ln R >= x) is `neg_log_tails` at x in `log_ratios`."""

    mixture: Alternatives
    log_ratios: Array
    neg_log_tails: Array

    def neg_log10_p(self, h: Array) -> Array:
        """Beyond the largest draw, p falls as 1 / ratio, which is Markov's bound."""
        observed = self.mixture.log_ratio(h)
        beyond = np.maximum(observed - self.log_ratios[-1], 0)
        return (np.interp(observed, self.log_ratios, self.neg_log_tails) + beyond) / math.log(10)


def learn(prior: Alternatives, h: Array, stands_for: Array) -> Alternatives:
    """Fit more directions, and all weights, by EM on the columns of `h`.

    Column i `stands_for` n_i SNPs. With pi the share of outliers and R_ij the ratios, a round is

        g_ij = pi w_j R_ij / (1 - pi + pi sum_k w_k R_ik)
        pi   = (sum_ij n_i g_ij + 1) / (sum_i n_i + 2)
        w_j  proportional to sum_i n_i g_ij + `prior_outliers` * (w_j of the prior)

    and a step of each new direction towards the leading axis of its own SNPs.
    """
    dimensions, n_snps = h.shape
    if n_snps == 0:
        return prior
    n_new = min(Tuning.learned_directions, n_snps) if dimensions > 1 else 0
    n_new_weights = n_new * len(_A_SCALES)
    before = np.append(np.zeros(n_new_weights), prior.weights)
    directions = np.vstack([_first_directions(h, n_new), prior.directions])
    start = np.append(np.full(n_new_weights, 1 / max(n_new_weights, 1)), prior.weights)
    fitted = replace(prior, directions=directions, weights=start / start.sum())
    share = Tuning.first_share
    for _ in range(Tuning.em_rounds):
        belongs = _memberships(fitted, share, h, stands_for)
        counts = belongs.sum(axis=1).astype(float)
        share = (counts.sum() + 1) / (stands_for.sum() + 2)
        weights = (counts + Tuning.prior_outliers * before) / (counts.sum() + Tuning.prior_outliers)
        directions = fitted.directions.copy()
        for j in range(n_new):
            on_it = belongs[j * len(_A_SCALES) : (j + 1) * len(_A_SCALES)].sum(axis=0)
            directions[j] = _turned(directions[j], h, on_it, prior.df)
        fitted = replace(prior, directions=directions, weights=weights)
    return replace(
        fitted, weights=(1 - Tuning.kept_prior) * fitted.weights + Tuning.kept_prior * before
    )


def _memberships(mixture: Alternatives, share: float, h: Array, stands_for: Array) -> Floats:
    """Return n_i g_ij, with a row for each alternative, if `share` of all SNPs are outliers."""
    terms, top = mixture.weighted_ratios(h)
    terms *= (stands_for / (terms.sum(axis=0) + (1 / share - 1) * _exp(-top))).astype(np.float32)
    return terms


def _first_directions(h: Array, count: int) -> Array:
    """Start each direction at the SNP that best explains what the earlier ones have left."""
    distances = mahalanobis2(h)
    largest = h[:, np.argsort(-distances)[: Tuning.seeds]]
    units = largest / np.linalg.norm(largest, axis=0).clip(1e-12)
    alike = (units.T @ units) ** Tuning.likeness_power
    explained, chosen = np.zeros(len(alike)), []
    for _ in range(count):
        chosen.append(int(np.maximum(alike - explained, 0).sum(axis=1).argmax()))
        explained = np.maximum(explained, alike[chosen[-1]])
    return units.T[chosen]


def _turned(direction: Array, h: Array, membership: Floats, df: float) -> Array:
    """Take a step of the power method, towards the leading axis of the direction's own SNPs."""
    along = direction @ h
    precision = 1 / (df + mahalanobis2(h) - along**2)
    pulled = h @ (membership * precision * along) + 1e-12 * direction
    return pulled / np.linalg.norm(pulled)


def _log_of_rest(x: Floats) -> Floats:
    """Overwrite x with log(1 - x). It is as exact as `np.log1p`, and three times as quick."""
    rest = 1 - x
    x -= 1 - rest  # What rounding the rest has lost.
    return np.subtract(np.log(rest, out=rest), x, out=x)


def _exp(x: Floats) -> Floats:
    """Overwrite x. Below the limit, results would be subnormal, on which processors crawl."""
    return np.exp(x.clip(-60, 60, out=x), out=x)
