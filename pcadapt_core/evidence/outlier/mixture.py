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
from typing import Self

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.functions import exp, log, maximum
from pcadapt_core._native.jit import compiled
from pcadapt_core._native.vector import LANES, load, splat, store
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


@dataclass(frozen=True)
class Alternatives:
    """`weights` sum to 1: each a for each of the unit `directions`, and then each c."""

    df: float
    directions: Array
    weights: Array

    @classmethod
    def prior(cls, df: float, kinds: list[Array]) -> Self:
        """Give each kind of direction the same weight, and each direction of a kind too."""
        shares = np.concatenate([np.full(len(kind), 1 / len(kind) / len(kinds)) for kind in kinds])
        rank_one = np.repeat(shares * Tuning.on_directions / len(_A_SCALES), len(_A_SCALES))
        isotropic = np.full(len(_C_SCALES), (1 - Tuning.on_directions) / len(_C_SCALES))
        return cls(df, np.vstack(kinds), np.append(rank_one, isotropic))

    def log_ratios(self, h: Array) -> NDArray[np.float32]:
        """Return each alternative's log density over the null's, for each column of `h`."""
        dimensions, distances = len(h), mahalanobis2(h)
        # An alternative takes this share off the null's 1 + |h|^2 / df.
        along = ((self.directions @ h) ** 2 / (self.df + distances)).astype(np.float32)
        shrink = (_A_SCALES / (1 + _A_SCALES)).astype(np.float32)
        rank_one = (along[:, None] * shrink[:, None]).reshape(-1, len(distances))
        isotropic = np.outer(1 - 1 / _C_SCALES, distances / (self.df + distances))
        removed = np.vstack([rank_one, isotropic], dtype=np.float32)
        log_determinants = self._log_determinants(dimensions).astype(np.float32)
        exponent = np.float32((self.df + dimensions) / 2)
        return -exponent * np.log1p(-removed) - log_determinants[:, None] / np.float32(2)

    def log_ratio(self, h: Array) -> Array:
        """Return log R of the whole mixture, which is the weighted mean of those ratios."""
        dimensions, n_snps = h.shape
        padded = np.zeros((dimensions, -(-n_snps // LANES) * LANES), np.float32)
        padded[:, :n_snps] = h
        shrinks = (_A_SCALES / (1 + _A_SCALES), 1 - 1 / _C_SCALES)
        factors = np.log(self.weights.clip(1e-300)) - self._log_determinants(dimensions) / 2
        out = np.empty(padded.shape[1], np.float32)
        log_mixture_ratios(
            padded,
            self.df,
            np.ascontiguousarray(self.directions, np.float32),
            (shrinks[0].astype(np.float32), shrinks[1].astype(np.float32)),
            factors.astype(np.float32),
            out,
        )
        return out[:n_snps].astype(float)

    def _log_determinants(self, dimensions: int) -> Array:
        rank_one = np.tile(np.log1p(_A_SCALES), len(self.directions))
        return np.append(rank_one, dimensions * np.log(_C_SCALES))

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
    fitted, share = Alternatives(prior.df, directions, start / start.sum()), Tuning.first_share
    for _ in range(Tuning.em_rounds):
        belongs = _memberships(fitted, share, h) * stands_for.astype(np.float32)
        counts = belongs.sum(axis=1, dtype=float)
        share = (counts.sum() + 1) / (stands_for.sum() + 2)
        weights = (counts + Tuning.prior_outliers * before) / (counts.sum() + Tuning.prior_outliers)
        directions = fitted.directions.copy()
        for j in range(n_new):
            on_it = belongs[j * len(_A_SCALES) : (j + 1) * len(_A_SCALES)].sum(axis=0)
            directions[j] = _turned(directions[j], h, on_it, prior.df)
        fitted = Alternatives(prior.df, directions, weights)
    return replace(
        fitted, weights=(1 - Tuning.kept_prior) * fitted.weights + Tuning.kept_prior * before
    )


def _memberships(mixture: Alternatives, share: float, h: Array) -> NDArray[np.float32]:
    """Return the chance that each SNP comes from each alternative, if `share` of all SNPs do."""
    ratios = mixture.log_ratios(h)
    top = ratios.max(axis=0).clip(0)
    joint = (share * mixture.weights).astype(np.float32)[:, None] * _exp(ratios - top)
    return joint / (joint.sum(axis=0) + np.float32(1 - share) * _exp(-top) + np.float32(1e-35))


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


def _turned(direction: Array, h: Array, membership: NDArray[np.float32], df: float) -> Array:
    """Take a step of the power method, towards the leading axis of the direction's own SNPs."""
    along = direction @ h
    precision = 1 / (df + mahalanobis2(h) - along**2)
    pulled = h @ (membership * precision * along) + 1e-12 * direction
    return pulled / np.linalg.norm(pulled)


def _exp(x: NDArray[np.float32]) -> NDArray[np.float32]:
    """Lower still, the results would be subnormal numbers, on which processors crawl."""
    return np.exp(np.maximum(x, -60))


@compiled
def log_mixture_ratios(
    h: Floats,
    df: float,
    directions: Floats,
    shrinks: tuple[Floats, Floats],
    log_factors: Floats,
    out: Floats,
) -> None:
    """`h` has whole vectors of SNPs as its columns.

    Each of the first `shrinks` takes that share of the square along each direction off |h|^2, and
    each of the second takes that share of |h|^2 itself. `log_factors` are those alternatives' log
    weights, less half their log determinants.
    """
    (dimensions, width), count = h.shape, len(log_factors)
    exponent, logs = (df + dimensions) / 2, np.empty((count, LANES), np.float32)
    for at in range(0, width, LANES):
        distance, top, alternative = splat(0), splat(-1e30), 0
        for k in range(dimensions):
            distance += load(h, k * width + at) * load(h, k * width + at)
        for j in range(len(directions) + 1):
            square, shares = distance, shrinks[1]
            if j < len(directions):
                along = splat(0)
                for k in range(dimensions):
                    along += directions[j, k] * load(h, k * width + at)
                square, shares = along * along, shrinks[0]
            square = square / (df + distance)
            for share in range(len(shares)):
                # The second term restores what rounding 1 - x loses, as log1p does.
                x = shares[share] * square
                value = log_factors[alternative] - exponent * (log(1 - x) - (x - (1 - (1 - x))))
                store(logs, alternative * LANES, value)
                top, alternative = maximum(top, value), alternative + 1
        total = splat(0)
        for alternative in range(count):
            total += exp(load(logs, alternative * LANES) - top)
        store(out, at, top + log(total))
