"""Metropolis moves on pi, c^2, rho^2 and the axes of U, with z and V integrated out.

Given z or V these parameters can hardly move, which is why the paper's sampler sticks. The moves
need only the K projections of each SNP, so they never read the genotypes.
"""

import itertools
import math
from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled
from pcadapt_core.evidence.factor.algebra import Matrix
from pcadapt_core.evidence.factor.mixture import Mixture
from pcadapt_core.evidence.factor.model import Evidence, Parameters, Priors, collapse
from pcadapt_core.evidence.factor.potts import log_normaliser
from pcadapt_core.evidence.factor.proposals import (
    INFLATE,
    RIDGE,
    ROTATE,
    SHARE,
    SHEAR,
    SPREAD,
    STAY,
    Move,
    propose,
)

# Jumps avoid zero, at +-0.95 with little scatter, and are tuned to be accepted 30% of the time.
# That gives more effective draws than Gaussian jumps (Yang & Rodriguez 2013, PNAS 110:19307).
_HUMP, _ACCEPTANCE = 0.95, 0.3
# With this many individuals the moves cost little beside the passes over the genotypes, so there
# are twice as many rotations, which mix the slowest.
_MANY_SAMPLES = 400
_FIRST_STEP = {SHARE: 100, RIDGE: 100, INFLATE: 100, SPREAD: 3, ROTATE: 10, SHEAR: 3}
_LARGEST_STEP = {SHARE: 3.0, RIDGE: 3.0, INFLATE: 3.0, SPREAD: 5.0, ROTATE: 0.6, SHEAR: 1.0}


class _Genome(NamedTuple):
    """The Potts prior's chains: `counts` runs of neighbours of each of the `lengths`."""

    n_snps: int
    beta: float
    lengths: NDArray[np.intp]
    counts: NDArray[np.intp]
    lone_share: float


class _Given(NamedTuple):
    """What a sweep holds fixed: sigma^2, U^T U, and the sum of t t^T over SNPs."""

    sigma2: float
    gram: Matrix
    moments: Matrix


@compiled
def _try_move(
    old: Parameters,
    move: Move,
    jump: float,
    given: _Given,
    genome: _Genome,
    priors: Priors,
    evidence: Evidence,
) -> tuple[Parameters, float, float]:
    """Return the proposal, its log Jacobian, and its log density but for the sum over z."""
    new, jacobian = propose(old, move, jump, priors, genome.lone_share)
    K, allowed = len(new.c2), priors.pi[0] <= new.pi <= priors.pi[1]
    for k in range(K):
        allowed &= priors.c2[0] <= new.c2[k] <= priors.c2[1]
        allowed &= priors.rho2[0] <= new.rho2[k] <= priors.rho2[1]
    if not allowed:
        return new, 0.0, -math.inf
    density = collapse(new, given.sigma2, given.gram, given.moments, genome.n_snps, evidence)
    odds = new.pi / (1 - new.pi)
    density -= log_normaliser(odds, K, genome.beta, genome.lengths, genome.counts)
    return new, jacobian, density


class CollapsedMoves:
    """One sweep of the moves per step, each with a step size that is tuned during the burn-in."""

    def __init__(
        self, mixture: Mixture, n_samples: int, priors: Priors, rng: np.random.Generator
    ) -> None:
        K, runs = len(mixture.t), mixture.layout.runs
        self._mixture, self._priors, self._rng = mixture, priors, rng
        n_snps, (lengths, counts) = int(runs.sum()), np.unique(runs, return_counts=True)
        # A link makes a lone outlier rarer than pi, by about e^-beta at each of its two ends.
        lone_share = math.exp(-2 * mixture.beta * (1 - len(runs) / n_snps))
        self._genome = _Genome(n_snps, mixture.beta, lengths, counts, lone_share)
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
        self._steps: dict[Move, float] = {}
        self._visits: Counter[Move] = Counter()

    def sweep(
        self, parameters: Parameters, sigma2: float, gram: Matrix, *, tune: bool
    ) -> tuple[Parameters, Evidence]:
        """Return the new parameters, and the evidence of the mixture's t for z under them."""
        given = _Given(sigma2, gram, self._mixture.second_moments(self._mixture.t))
        moves = self._fixed + [next(rota) for rota, turns in self._rotas for _ in range(turns)]
        humps = np.copysign(_HUMP, self._rng.random(len(moves)) - 0.5)
        jumps = humps + math.sqrt(1 - _HUMP**2) * self._rng.standard_normal(len(moves))
        log_uniforms = -self._rng.standard_exponential(len(moves))
        evidence, trial = _blank_evidence(len(gram)), _blank_evidence(len(gram))
        _, _, density = self._try(parameters, (STAY, 0, 0), 0.0, given, evidence)
        for move, jump, log_uniform in zip(
            moves, jumps.tolist(), log_uniforms.tolist(), strict=True
        ):
            step = self._steps.get(move) or self._first_step(move)
            proposal, jacobian, proposed = self._try(parameters, move, step * jump, given, trial)
            log_ratio = proposed - density + jacobian
            if log_ratio > log_uniform:
                parameters, density = proposal, proposed
                evidence, trial = trial, evidence
            if tune:
                self._tune(move, step, log_ratio)
        return parameters, evidence

    def _try(
        self, old: Parameters, move: Move, jump: float, given: _Given, evidence: Evidence
    ) -> tuple[Parameters, float, float]:
        """As `_try_move`, with z summed out."""
        new, jacobian, density = _try_move(
            old, move, jump, given, self._genome, self._priors, evidence
        )
        if density > -math.inf:
            density += self._mixture.log_evidence(evidence)
        return new, jacobian, density

    def _first_step(self, move: Move) -> float:
        """The posterior narrows with the root of the number of SNPs."""
        kind = move[0]
        return min(_FIRST_STEP[kind] / math.sqrt(self._genome.n_snps), _LARGEST_STEP[kind])

    def _tune(self, move: Move, step: float, log_ratio: float) -> None:
        """Lengthen a step that is accepted too often, by less and less (Robbins-Monro)."""
        acceptance = math.exp(min(log_ratio, 0)) if math.isfinite(log_ratio) else 0
        step *= math.exp((acceptance - _ACCEPTANCE) * 2 / (1 + self._visits[move] / 10) ** 0.7)
        self._steps[move] = min(step, _LARGEST_STEP[move[0]])
        self._visits[move] += 1


def _blank_evidence(K: int) -> Evidence:
    return Evidence(np.empty((K, K), np.float32), np.empty(K, np.float32))
