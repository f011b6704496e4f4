"""The supplement's sampler in plain NumPy, for unlinked SNPs: slow, short and plain."""

import numpy as np
from scipy.special import softmax


def sample_posterior(Y, K, steps, burnin, rng):
    """Return each SNP's posterior probability of z > 0, and the mean pi, sigma^2 and MSE."""
    n, p = Y.shape
    left, values, _ = np.linalg.svd(Y, full_matrices=False)
    U, z = left[:, :K] * np.sqrt(n), np.zeros(p, int)
    sigma2, c2, pi = Y.var(), np.full(K, 5.0), 0.02
    rho2 = values[:K] ** 2 / (n * p * sigma2)
    kept = []
    for step in range(steps):
        V = np.empty((K, p))
        for state in range(K + 1):
            variances = rho2 * np.where(np.arange(1, K + 1) == state, c2, 1)
            S = np.linalg.inv(U.T @ U + np.diag(1 / variances))
            noise = np.linalg.cholesky(sigma2 * S) @ rng.standard_normal((K, (z == state).sum()))
            V[:, z == state] = S @ U.T @ Y[:, z == state] + noise
        outlying = z == np.arange(1, K + 1)[:, None]
        squares = (V**2 / np.where(outlying, c2[:, None], 1)).sum(axis=1)
        rho2 = squares / (2 * sigma2) / rng.gamma(p / 2, size=K)
        residual = ((Y - U @ V) ** 2).sum()
        sigma2 = (residual + (squares / rho2).sum()) / 2 / rng.gamma((n + K) * p / 2)
        S = np.linalg.inv(np.eye(K) + V @ V.T / sigma2)
        U = Y @ V.T @ S / sigma2 + rng.standard_normal((n, K)) @ np.linalg.cholesky(S).T

        standardised = V**2 / (2 * sigma2 * rho2[:, None])
        odds = np.log(pi / K / np.sqrt(c2))[:, None] + standardised * (1 - 1 / c2[:, None])
        chances = softmax(np.vstack([np.full(p, np.log(1 - pi)), odds]), axis=0)
        z = (rng.random(p) > chances.cumsum(axis=0)[:-1]).sum(axis=0)
        for k in range(K):
            new, own = c2[k] + rng.normal(), standardised[k, z == k + 1]
            if 1 < new < 10:
                change = len(own) / 2 * np.log(c2[k] / new) + own.sum() * (1 / c2[k] - 1 / new)
                c2[k] = new if np.log(rng.random()) < change else c2[k]
        new, outliers = pi * 10 ** rng.normal(0, 0.5**0.5), (z > 0).sum()
        if 1e-4 < new < 0.1:
            change = outliers * np.log(new / pi) + (p - outliers) * np.log((1 - new) / (1 - pi))
            pi = new if np.log(rng.random()) < change else pi
        if step >= burnin:
            kept.append((1 - chances[0], pi, sigma2, residual / (n * p)))
    return [np.mean(trace, axis=0) for trace in zip(*kept, strict=True)]
