"""The priors of the factor model, and what follows from them once V is integrated out.

With G = U^T U, S = (G + diag(1 / rho^2))^-1 and t = U^T y, a neutral SNP has
V | y ~ N(S t, sigma^2 S). The state z = k lowers the k-th prior precision by
delta_k = (1 - 1 / c_k^2) / rho_k^2, a change of rank one. With d_k = 1 - delta_k S_kk it multiplies
the SNP's marginal likelihood by exp(delta_k (S t)_k^2 / (2 sigma^2 d_k)) / (c_k sqrt(d_k)).

The functions take the factors as U A: a move changes the small matrix A, and t stays as it is.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled
from pcadapt_core.common.arrays import Floats
from pcadapt_core.evidence.factor.algebra import Matrix, inverse_root, product, transposed

Vector = NDArray[np.float64]


class Parameters(NamedTuple):
    """What the collapsed moves change.

    Attributes
    ----------
    pi
        The prior share of outliers (equation 4 of the paper).
    c2
        For each factor, how much the variance of its outliers' loadings is inflated (equation 3).
    rho2
        For each factor, the variance of neutral loadings in units of sigma^2. The paper's
        sigma_k^2 of equation 2 is sigma^2 rho_k^2.
    mixing
        The K x K matrix A.
    """

    pi: float
    c2: Vector
    rho2: Vector
    mixing: Matrix


class Evidence(NamedTuple):
    """The log odds of z = k + 1 for a SNP with the values x are `(W x)[k]^2 + offsets[k]`."""

    W: Floats
    offsets: Floats


class LoadingLaw(NamedTuple):
    """V given t and z, with e and e' standard normal.

    A neutral SNP has V = m + `to_noise` e, where m = `to_mean` t. The state z = k + 1 adds
    `S[:, k] * (gain[k] * m[k] + gain_sd[k] * e')`.
    """

    to_mean: Floats
    to_noise: Floats
    S: Floats
    gain: Floats
    gain_sd: Floats


class Priors(NamedTuple):
    """The paper's priors. pi and rho^2 are log-uniform, c^2 uniform, sigma^2 inverse-gamma.

    The paper's rho^2 is unbounded, which makes the posterior improper at 0 and lets a spare factor
    sink without end. These bounds are far from any value that data can tell from 0 or support.
    """

    pi: tuple[float, float] = (1e-4, 0.1)
    c2: tuple[float, float] = (1.0, 10.0)
    rho2: tuple[float, float] = (1e-9, 1e6)
    sigma2_shape: float = 0.0
    sigma2_scale: float = 0.0


@compiled
def _neutral_law(parameters: Parameters, gram: Matrix) -> tuple[Matrix, Matrix, Matrix]:
    """Return R with R^T R = S, then S, then the matrix that takes t to the mean of V."""
    turned = transposed(parameters.mixing)
    precision = product(product(turned, gram), parameters.mixing)
    for k in range(len(gram)):
        precision[k, k] += 1 / parameters.rho2[k]
    root = inverse_root(precision)
    S = product(transposed(root), root)
    return root, S, product(S, turned)


@compiled
def _inflation(parameters: Parameters, S: Matrix, k: int) -> tuple[float, float]:
    """Return the gain delta_k / d_k, and d_k."""
    delta = (1 - 1 / parameters.c2[k]) / parameters.rho2[k]
    d = 1 - delta * S[k, k]
    return delta / d, d


@compiled
def collapse(
    parameters: Parameters,
    sigma2: float,
    gram: Matrix,
    moments: Matrix,
    n_snps: int,
    evidence: Evidence,
) -> float:
    """Fill in the `evidence` of t for z. `moments` is the sum of t t^T over SNPs.

    Returns the terms of log p(Y, U A | z = 0, rho^2, sigma^2) that depend on the `parameters`:
    p/2 (log|S| - sum log rho_k^2) + tr(S A^T moments A) / (2 sigma^2) - tr(A^T G A) / 2.
    """
    K, (pi, c2, rho2, A) = len(gram), parameters
    root, S, to_mean = _neutral_law(parameters, gram)
    explained, gram_A = product(to_mean, moments), product(gram, A)
    prior_odds = pi / (1 - pi) / K
    density = 0.0
    for k in range(K):
        gain, d = _inflation(parameters, S, k)
        evidence.offsets[k] = math.log(prior_odds / math.sqrt(c2[k] * d))
        # The determinants of V's posterior and prior.
        density += n_snps * math.log(root[k, k] / math.sqrt(rho2[k]))
        for j in range(K):
            evidence.W[k, j] = math.sqrt(gain / (2 * sigma2)) * to_mean[k, j]
            # The sum of squares that the factors explain, and the normal prior of U A.
            density += (explained[k, j] / sigma2 - gram_A[j, k]) * A[j, k] / 2
    return density


@compiled
def loading_law(parameters: Parameters, sigma2: float, gram: Matrix) -> LoadingLaw:
    """Return the full conditional of V, in single precision."""
    K = len(gram)
    root, S, to_mean = _neutral_law(parameters, gram)
    matrices, vectors = np.empty((3, K, K), np.float32), np.empty((2, K), np.float32)
    law = LoadingLaw(matrices[0], matrices[1], matrices[2], vectors[0], vectors[1])
    for k in range(K):
        gain, _ = _inflation(parameters, S, k)
        law.gain[k], law.gain_sd[k] = gain, math.sqrt(sigma2 * gain)
        for j in range(K):
            law.to_mean[k, j], law.S[k, j] = to_mean[k, j], S[k, j]
            law.to_noise[k, j] = math.sqrt(sigma2) * root[j, k]
    return law
