"""The proposals of the collapsed moves. Equations are numbered as in the paper.

Each returns new `Parameters`, and the log Jacobian in (log pi, c^2, log rho^2, U), in which the
priors are flat. pi and c^2 move on logit scales, because real data press them against their bounds.
"""

import math

from pcadapt_core._native.jit import compiled
from pcadapt_core.evidence.factor.model import Parameters, Priors, Vector

SHARE, RIDGE, INFLATE, SPREAD, ROTATE, SHEAR, STAY = range(7)

Move = tuple[int, int, int]
"""A kind of move, and the factors j and k that it acts on."""
Proposal = tuple[Parameters, float]

# Fewer outliers with more inflation fit about as well: (c^2 - 1) pi^0.6 is nearly what data fix.
_RIDGE_SLOPE = 0.6


@compiled
def propose(
    old: Parameters, move: Move, jump: float, priors: Priors, lone_share: float
) -> Proposal:
    """`lone_share` is the share of outliers that the Potts prior expects, relative to pi."""
    kind, j, k = move
    if kind in (SHARE, RIDGE):
        return _change_share(old, jump, kind == RIDGE, priors, lone_share)
    if kind == INFLATE:
        return _change_inflation(old, k, jump, priors, lone_share)
    if kind == SPREAD:
        return _change_spread(old, k, jump), 0.0
    if kind in (ROTATE, SHEAR):
        return _mix_factors(old, j, k, jump, kind == ROTATE), 0.0
    return old, 0.0


@compiled
def _change_share(
    old: Parameters, jump: float, along_ridge: bool, priors: Priors, lone_share: float
) -> Proposal:
    """Equation 4: move pi and, `along_ridge`, every c^2 of equation 3 against it."""
    low, high = math.log(priors.pi[0]), math.log(priors.pi[1])
    log_pi, jacobian = _logit_jump(math.log(old.pi), low, high, jump)
    pi, c2 = math.exp(log_pi), old.c2.copy()
    if along_ridge:
        change = -_RIDGE_SLOPE * math.log(pi / old.pi)
        for k in range(len(c2)):
            c2[k] = 1 + (old.c2[k] - 1) * math.exp(change)
            jacobian += change
    return _with_same_variance(old, pi, c2, lone_share), jacobian


@compiled
def _change_inflation(
    old: Parameters, k: int, jump: float, priors: Priors, lone_share: float
) -> Proposal:
    """Equation 3: move c_k^2."""
    c2 = old.c2.copy()
    c2[k], jacobian = _logit_jump(old.c2[k], priors.c2[0], priors.c2[1], jump)
    return _with_same_variance(old, old.pi, c2, lone_share), jacobian


@compiled
def _change_spread(old: Parameters, k: int, jump: float) -> Parameters:
    """Equation 2: move rho_k^2."""
    rho2 = old.rho2.copy()
    rho2[k] *= math.exp(jump)
    return Parameters(old.pi, old.c2, rho2, old.mixing)


@compiled
def _mix_factors(old: Parameters, j: int, k: int, jump: float, rotate: bool) -> Parameters:
    """Equation 1: rotate the factors j and k by the angle `jump`, or else add some of j to k.

    Both act on U diag(rho), so a rotation leaves the neutral SNPs' likelihood as it is.
    """
    A, new = old.mixing, old.mixing.copy()
    ratio = math.sqrt(old.rho2[j] / old.rho2[k])
    for row in range(len(A)):
        if rotate:
            new[row, j] = math.cos(jump) * A[row, j] - math.sin(jump) / ratio * A[row, k]
            new[row, k] = math.cos(jump) * A[row, k] + math.sin(jump) * ratio * A[row, j]
        else:
            new[row, k] += jump * ratio * A[row, j]
    return Parameters(old.pi, old.c2, old.rho2, new)


@compiled
def _with_same_variance(old: Parameters, pi: float, c2: Vector, lone_share: float) -> Parameters:
    """Let rho^2 follow, to keep the variance of each factor's loadings over all SNPs."""
    K, rho2 = len(c2), old.rho2.copy()
    for k in range(K):
        before = 1 + lone_share * old.pi * (old.c2[k] - 1) / K
        after = 1 + lone_share * pi * (c2[k] - 1) / K
        rho2[k] *= before / after
    return Parameters(pi, c2, rho2, old.mixing)


@compiled
def _logit_jump(value: float, low: float, high: float, jump: float) -> tuple[float, float]:
    """Jump on the logit scale of an interval; return the new value and the log Jacobian."""
    share = (value - low) / (high - low)
    total = 1 + share * math.expm1(jump)
    return low + (high - low) * share * math.exp(jump) / total, jump - 2 * math.log(total)
