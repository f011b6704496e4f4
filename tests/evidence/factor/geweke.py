"""Geweke's (2004) joint-distribution test of the whole sampler. The long form is

    python -m tests.evidence.factor.geweke

Each replicate starts from an exact draw of all parameters from proper priors, and alternates
drawing Y given them with one step of the sampler. A correct sampler leaves the prior as it is, so
every statistic has a mean change of 0. Replicates are independent, so standard errors are exact.
"""

import sys

import numpy as np

from pcadapt_core._native.workers import Workers
from pcadapt_core.evidence.factor.layout import Layout
from pcadapt_core.evidence.factor.mixture import Mixture
from pcadapt_core.evidence.factor.model import Priors
from pcadapt_core.evidence.factor.sampler import Chain

PRIORS = Priors(pi=(0.1, 0.7), rho2=(0.3, 3.0), sigma2_shape=6.0, sigma2_scale=5.0)
LIMIT = 4.0
N = 4
# Two blocks of segments of three sites, so that pins, links between blocks and padding all occur.
RUNS = np.array([1, 100, 2, 1, 27])
LAYOUT = Layout.of_runs(RUNS, np.arange(RUNS.sum()), longest=3)


class DenseData:
    """A Gaussian Y, which packed genotypes cannot hold."""

    def __init__(self, layout):
        self.layout, self.n_snps = layout, len(layout.columns)

    def set(self, Y):
        self.Y, self.sum_squares = np.zeros((len(Y), self.layout.n_columns)), (Y**2).sum()
        self.Y[:, self.layout.columns] = Y

    def project(self, U, out):
        out[:] = U.T @ self.Y
        return out

    def combine(self, V):
        return self.Y @ V.T


def draw_potts(pi, K, beta, rng):
    weights = np.array([1 - pi, *[pi / K] * K])
    transfer = np.exp(beta * np.eye(K + 1)) * weights
    ahead = [np.ones(K + 1)]
    for _ in range(RUNS.max()):
        ahead.append(transfer @ ahead[-1] / ahead[-1].sum())
    z = []
    for length in RUNS:
        for site, chance in enumerate(rng.random(length)):
            totals = ((transfer[z[-1]] if site else weights) * ahead[length - 1 - site]).cumsum()
            z.append(totals.searchsorted(chance * totals[-1]))
    return np.array(z)


def chain_from_prior(K, beta, rng):
    rho2 = np.exp(rng.uniform(*np.log(PRIORS.rho2), K))
    sigma2 = PRIORS.sigma2_scale / rng.gamma(PRIORS.sigma2_shape)
    mixture, U = Mixture(LAYOUT, K, beta, rng, Workers()), rng.standard_normal((N, K))
    chain = Chain(DenseData(LAYOUT), mixture, PRIORS, rng, U=U, rho2=rho2, sigma2=sigma2)
    chain.pi = np.exp(rng.uniform(*np.log(PRIORS.pi)))
    chain.c2 = rng.uniform(*PRIORS.c2, K)
    z = draw_potts(chain.pi, K, beta, rng)
    mixture.z[LAYOUT.columns] = z
    lasts = mixture.z.reshape(LAYOUT.sites.shape[1:])[:, -1].ravel()
    mixture._chain.pins[1:] = np.where(mixture._chain.pins[1:] < 0, -1, lasts)
    mixture.V[:, LAYOUT.columns] = rng.normal(0, np.sqrt(prior_variances(chain, z)))
    return chain


def prior_variances(chain, z):
    outlying = z == np.arange(1, len(chain.c2) + 1)[:, None]
    return chain.sigma2 * chain.rho2[:, None] * np.where(outlying, chain.c2[:, None], 1)


def statistics(chain, Y):
    z, V, U = chain.mixture.z[LAYOUT.columns], chain.mixture.V[:, LAYOUT.columns], chain.U
    standardised, outlier = V / np.sqrt(prior_variances(chain, z)), z > 0
    own = (standardised**2 * (z == np.arange(1, len(V) + 1)[:, None])).sum(axis=0)
    return {
        "log pi": np.log(chain.pi),
        "log c2": np.log(chain.c2).mean(),
        "log rho2": np.log(chain.rho2).mean(),
        "spread of rho2": np.log(chain.rho2).var(),
        "log sigma2": np.log(chain.sigma2),
        "U squared": (U**2).mean(),
        "U cross product": (U[:, 0] @ U[:, -1]) ** 2,
        "outliers": outlier.mean(),
        "pinned outliers": outlier[2::3].mean(),
        "equal neighbours": (z[1:] == z[:-1]).mean(),
        "equal across pins": (z[3::3] == z[2:-1:3]).mean(),
        "outliers against pi": (outlier.mean() - chain.pi / 2) ** 2,
        "V squared": (standardised**2).mean(),
        "V of outliers": (own - outlier).mean(),
        "V cross product": (standardised[0] * standardised[-1]).mean() ** 2,
        "residual": ((Y - U @ V) ** 2).mean() / chain.sigma2,
    }


def z_scores(replicates, steps, *, K=2, beta=1.0, seed=0, sabotage=None):
    """Return each statistic's mean change over its standard error."""
    rng, changes = np.random.default_rng(seed), []
    for _ in range(replicates):
        chain, path = chain_from_prior(K, beta, rng), []
        if sabotage:
            sabotage(chain)
        for step in range(steps):
            Y = rng.normal(chain.U @ chain.mixture.V[:, LAYOUT.columns], np.sqrt(chain.sigma2))
            if step == 0:
                start = statistics(chain, Y)
            chain.data.set(Y)
            chain.update_snps(tune=False)
            chain.update_individuals()
            path.append(list(statistics(chain, Y).values()))
        changes.append(np.mean(path, axis=0) - list(start.values()))
    errors = np.std(changes, axis=0, ddof=1).clip(1e-12) / np.sqrt(replicates)
    return dict(zip(start, np.mean(changes, axis=0) / errors, strict=True))


def main():
    worst = 0
    for K, beta in ((1, 1.0), (2, 0.0), (3, 1.0)):
        scores = z_scores(5000, 8, K=K, beta=beta, seed=K)
        print(
            f"K = {K}, beta = {beta}:", *(f"  {k:22}{z:+.2f}" for k, z in scores.items()), sep="\n"
        )
        worst = max(worst, *map(abs, scores.values()))
    print(f"Largest |z|: {worst:.2f}; the limit is {LIMIT}")
    return int(worst > LIMIT)


if __name__ == "__main__":
    sys.exit(main())
