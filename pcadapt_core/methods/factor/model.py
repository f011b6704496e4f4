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
from pcadapt_core.methods.factor.algebra import Matrix, inverse_root, product, transposed

# The rows of a (K + 3, K) array of parameters. Row PI holds pi in its first place; A follows.
PI, C2, RHO2, MIXING = range(4)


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
def _neutral_law(theta: Matrix, gram: Matrix) -> tuple[Matrix, Matrix, Matrix]:
    """Return R with R^T R = S, then S, then the matrix that takes t to the mean of V."""
    turned = transposed(theta[MIXING:])
    precision = product(product(turned, gram), theta[MIXING:])
    for k in range(len(gram)):
        precision[k, k] += 1 / theta[RHO2, k]
    root = inverse_root(precision)
    S = product(transposed(root), root)
    return root, S, product(S, turned)


@compiled
def _inflation(theta: Matrix, S: Matrix, k: int) -> tuple[float, float]:
    """Return delta_k / d_k and d_k."""
    delta = (1 - 1 / theta[C2, k]) / theta[RHO2, k]
    return delta / (1 - delta * S[k, k]), 1 - delta * S[k, k]


@compiled
def collapse(
    theta: Matrix,
    sigma2: float,
    gram: Matrix,
    moments: Matrix,
    n_snps: int,
    W: NDArray[np.float32],
    offsets: NDArray[np.float32],
) -> float:
    """Fill in the `Evidence` of t for z. `moments` is the sum of t t^T over SNPs.

    Returns the terms of log p(Y, U A | z = 0, rho^2, sigma^2) that depend on `theta`.
    """
    K, A = len(gram), theta[MIXING:]
    root, S, to_mean = _neutral_law(theta, gram)
    explained, pulled = product(to_mean, moments), product(gram, A)
    prior_weight = theta[PI, 0] / (1 - theta[PI, 0]) / K
    density = 0.0
    for k in range(K):
        gain, shrink = _inflation(theta, S, k)
        offsets[k] = math.log(prior_weight / math.sqrt(theta[C2, k] * shrink))
        density += n_snps * math.log(root[k, k] / math.sqrt(theta[RHO2, k]))
        for j in range(K):
            W[k, j] = math.sqrt(gain / (2 * sigma2)) * to_mean[k, j]
            density += (explained[k, j] / sigma2 - pulled[j, k]) * A[j, k] / 2
    return density


@compiled
def loading_law(
    theta: Matrix, sigma2: float, gram: Matrix
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """Return the `law` and `kicks` with which `kernels.draw_loadings` draws V given z."""
    K = len(gram)
    root, S, to_mean = _neutral_law(theta, gram)
    law, kicks = np.empty((3, K, K), np.float32), np.empty((2, K), np.float32)
    for k in range(K):
        gain, _ = _inflation(theta, S, k)
        kicks[0, k], kicks[1, k] = gain, math.sqrt(sigma2 * gain)
        for j in range(K):
            law[0, k, j], law[2, k, j] = to_mean[k, j], S[k, j]
            law[1, k, j] = math.sqrt(sigma2) * root[j, k]
    return law, kicks
