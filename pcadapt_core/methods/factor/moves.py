"""Metropolis moves on pi, c^2, rho^2 and the axes of U, with z and V integrated out.

Given z or V these parameters can hardly move, which is why the paper's sampler sticks. The moves
need only the K projections of each SNP, so they never read the genotypes.
"""

import itertools
import math

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled
from pcadapt_core.methods.factor.algebra import Matrix
from pcadapt_core.methods.factor.mixture import Evidence, Mixture
from pcadapt_core.methods.factor.model import C2, MIXING, PI, RHO2, Priors, collapse
from pcadapt_core.methods.factor.potts import log_normaliser

SHARE, RIDGE, INFLATE, SPREAD, ROTATE, SHEAR, STAY = range(7)

# Fewer outliers with more inflation fit about as well: (c^2 - 1) pi^0.6 is nearly what data fix.
_RIDGE_SLOPE = 0.6
# Jumps avoid zero, at +-0.95 with little scatter, and are tuned to be accepted 30% of the time.
# That gives more effective draws than Gaussian jumps (Yang & Rodriguez 2013, PNAS 110:19307).
_HUMP, _ACCEPTANCE = 0.95, 0.3
# With this many individuals the moves cost little beside the passes over the genotypes, so there
# are twice as many rotations, which mix the slowest.
_MANY_SAMPLES = 400
_FIRST_STEP = {SHARE: 100, RIDGE: 100, INFLATE: 100, SPREAD: 3, ROTATE: 10, SHEAR: 3}
_LARGEST_STEP = {SHARE: 3.0, RIDGE: 3.0, INFLATE: 3.0, SPREAD: 5.0, ROTATE: 0.6, SHEAR: 1.0}


@compiled
def _logit_jump(value: float, low: float, high: float, jump: float) -> tuple[float, float]:
    """Jump on the logit scale of an interval; return the new value and the log Jacobian."""
    share = (value - low) / (high - low)
    total = 1 + share * math.expm1(jump)
    return low + (high - low) * share * math.exp(jump) / total, jump - 2 * math.log(total)


@compiled
def _propose(
    theta: Matrix, kind: int, j: int, k: int, jump: float, bounds: Matrix, thinning: float
) -> tuple[Matrix, float]:
    """Return the moved parameters, and the log Jacobian in (log pi, c^2, log rho^2, U).

    pi and c^2 move on logit scales, because real data press them against their bounds.
    """
    new, K, jacobian = theta.copy(), theta.shape[1], 0.0
    if kind in (SHARE, RIDGE):
        low, high = math.log(bounds[PI, 0]), math.log(bounds[PI, 1])
        log_pi, jacobian = _logit_jump(math.log(theta[PI, 0]), low, high, jump)
        new[PI, 0] = math.exp(log_pi)
    elif kind == INFLATE:
        new[C2, k], jacobian = _logit_jump(theta[C2, k], bounds[C2, 0], bounds[C2, 1], jump)
    for i in range(K):
        if kind == RIDGE:
            change = -_RIDGE_SLOPE * math.log(new[PI, 0] / theta[PI, 0])
            new[C2, i] = 1 + (theta[C2, i] - 1) * math.exp(change)
            jacobian += change
        # rho^2 follows, to keep the variance of the factor's loadings over all SNPs.
        before = 1 + thinning * theta[PI, 0] * (theta[C2, i] - 1) / K
        new[RHO2, i] *= before / (1 + thinning * new[PI, 0] * (new[C2, i] - 1) / K)
    if kind == SPREAD:
        new[RHO2, k] *= math.exp(jump)
    # A rotation acts on U diag(rho), and so leaves the neutral SNPs' likelihood as it is.
    ratio = math.sqrt(theta[RHO2, j] / theta[RHO2, k])
    for row in range(MIXING, MIXING + K):
        if kind == ROTATE:
            new[row, j] = math.cos(jump) * theta[row, j] - math.sin(jump) / ratio * theta[row, k]
            new[row, k] = math.cos(jump) * theta[row, k] + math.sin(jump) * ratio * theta[row, j]
        elif kind == SHEAR:
            new[row, k] += jump * ratio * theta[row, j]
    return new, jacobian


@compiled
def _try_move(
    theta: Matrix,
    move: tuple[int, int, int],
    jump: float,
    data: tuple[float, Matrix, Matrix, int],
    prior: tuple[Matrix, float, NDArray[np.intp], NDArray[np.intp], float],
    W: NDArray[np.float32],
    offsets: NDArray[np.float32],
) -> tuple[Matrix, float, float]:
    """Return the proposal, its log Jacobian, and its log density but for the sum over z."""
    bounds, beta, lengths, counts, thinning = prior
    new, jacobian = _propose(theta, move[0], move[1], move[2], jump, bounds, thinning)
    K, pi = new.shape[1], new[PI, 0]
    # Within their bounds the priors are flat.
    for row in range(MIXING):
        for k in range(1 if row == PI else K):
            if not bounds[row, 0] <= new[row, k] <= bounds[row, 1]:
                return new, 0.0, -math.inf
    density = collapse(new, data[0], data[1], data[2], data[3], W, offsets)
    return new, jacobian, density - log_normaliser(pi / (1 - pi), K, beta, lengths, counts)


class CollapsedMoves:
    """One sweep of the moves per step, each with a step size that is tuned during the burn-in."""

    def __init__(
        self, mixture: Mixture, n_samples: int, priors: Priors, rng: np.random.Generator
    ) -> None:
        K, runs = len(mixture.t), mixture.layout.runs
        self._mixture, self._rng, self._n_snps = mixture, rng, int(runs.sum())
        # A link makes a lone outlier rarer than pi, by about e^-beta at each of its two ends.
        thinning = math.exp(-2 * mixture.beta * (1 - len(runs) / self._n_snps))
        bounds = np.array([priors.pi, priors.c2, priors.rho2])
        self._prior = (bounds, mixture.beta, *np.unique(runs, return_counts=True), thinning)
        pairs = list(itertools.combinations(range(K), 2))
        self._fixed = [(RIDGE, 0, 0), (SHARE, 0, 0), *((INFLATE, 0, k) for k in range(K))]
        # The other moves take turns, so that a sweep grows with K rather than its square.
        self._rotas = [
            (itertools.cycle([(kind, j, k) for j, k in places]), min(turns, len(places)))
            for kind, places, turns in (
                (SPREAD, [(0, k) for k in range(K)], max(1, K // 2)),
                (ROTATE, pairs, (K - 1) * (2 if n_samples >= _MANY_SAMPLES else 1)),
                (SHEAR, pairs, max(1, K // 3)),
            )
        ]
        self._steps: dict[tuple[int, int, int], tuple[float, int]] = {}

    def sweep(
        self, theta: Matrix, sigma2: float, gram: Matrix, *, tune: bool
    ) -> tuple[Matrix, Evidence]:
        """Return the new parameters, and the evidence of the mixture's t for z under them."""
        mixture, K = self._mixture, len(gram)
        given = ((sigma2, gram, mixture.second_moments(mixture.t), self._n_snps), self._prior)
        moves = self._fixed + [next(rota) for rota, turns in self._rotas for _ in range(turns)]
        humps = np.copysign(_HUMP, self._rng.random(len(moves)) - 0.5)
        jumps = humps + math.sqrt(1 - _HUMP**2) * self._rng.standard_normal(len(moves))
        slack = self._rng.standard_exponential(len(moves))
        current, trial = (
            Evidence(np.empty((K, K), np.float32), np.empty(K, np.float32)) for _ in range(2)
        )
        density = _try_move(theta, (STAY, 0, 0), 0.0, *given, *current)[2]
        density += mixture.log_evidence(current)
        for move, jump, allowed in zip(moves, jumps.tolist(), slack.tolist(), strict=True):
            step, visits = self._steps.get(move) or (self._first_step(move[0]), 0)
            proposal, jacobian, proposed = _try_move(theta, move, step * jump, *given, *trial)
            proposed += mixture.log_evidence(trial) if proposed > -math.inf else 0
            log_ratio = proposed - density + jacobian
            if log_ratio > -allowed:
                theta, density, current, trial = proposal, proposed, trial, current
            if tune:
                excess = (
                    math.exp(min(log_ratio, 0)) if math.isfinite(log_ratio) else 0
                ) - _ACCEPTANCE
                step *= math.exp(excess * 2 / (1 + visits / 10) ** 0.7)
                self._steps[move] = min(step, _LARGEST_STEP[move[0]]), visits + 1
        return theta, current

    def _first_step(self, kind: int) -> float:
        """The posterior narrows with the root of the number of SNPs."""
        return min(_FIRST_STEP[kind] / math.sqrt(self._n_snps), _LARGEST_STEP[kind])
