"""BayeScan's model (Foll & Gaggiotti 2008), by quadrature instead of MCMC.

Allele counts are beta-binomial around an ancestral frequency with a uniform prior, and
logit F_ST = alpha[SNP] + beta[population]. alpha is 0, or N(0, 1) under selection; beta is
N(-1, 1). Many SNPs fix the betas sharply, so they are set at their mode. Each SNP's posterior is
then an integral over its alpha and its ancestral frequency.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, sparse
from scipy.special import expit, logsumexp

from pcadapt_core.common.arrays import Array
from pcadapt_core.common.progress import Progress
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.populations import Populations
from pcadapt_core.evidence.fit import Fit
from pcadapt_core.evidence.options import FModelOptions
from pcadapt_core.stats.qvalues import bayesian_qvalues

Counts = NDArray[np.int32]


@dataclass(frozen=True)
class Tuning:
    beta_mean: float = tuned(
        -1.0, "the prior mean of a population's logit F_ST", "Foll & Gaggiotti 2008"
    )
    alpha_limit: float = tuned(
        6.0, "alpha is integrated over so many prior standard deviations each way"
    )
    most_snps: int = tuned(
        4000, "the betas are fitted on so many SNPs, which leaves a standard error near 0.03"
    )
    most_gradient: float = tuned(0.01, "with a larger scaled gradient, their fit has not converged")


def fit(data: SnpData, options: FModelOptions, progress: Progress) -> Fit:
    """Score each SNP by its Bayes factor for selection, diversifying or balancing."""
    rows, populations = data.tested, Populations(data)
    sample = np.random.default_rng(options.seed).permutation(rows)[: Tuning.most_snps]
    beta, converged = _fit_betas(_Quadrature(*populations.alleles(sample)), options.prior_odds)
    parts = []
    for first in range(0, len(rows), Tuning.most_snps):
        quadrature = _Quadrature(*populations.alleles(rows[first : first + Tuning.most_snps]))
        parts.append(quadrature.summarise(beta, options.prior_odds))
        progress(min(first + Tuning.most_snps, len(rows)), len(rows))
    log_bf, alpha, fst = np.concatenate(parts, axis=1)
    posterior = expit(log_bf - math.log(options.prior_odds))
    columns = {
        "log10_bf": log_bf / math.log(10),
        "posterior": posterior,
        "qvalue": bayesian_qvalues(posterior),
        "alpha": alpha,
        "fst": fst,
    }
    by_population = dict(zip(populations.names, expit(beta).tolist(), strict=True))
    return Fit(
        columns,
        estimates={"population_fst": by_population},
        warnings=[] if converged else ["The fit of the populations' F_ST did not converge."],
    )


class _Quadrature:
    """The likelihood of a block of SNPs on a grid of alpha and the ancestral frequency p.

    With a of n copies counted and theta = e^-(alpha + beta), the log likelihood is the sum of
    log(theta p + i) over i < a and of log(theta (1 - p) + i) over i < n - a, less that of
    log(theta + i) over i < n. Those sums are tabulated, and a sparse matrix picks each SNP's rows.
    """

    def __init__(self, counted: Counts, copies: Counts) -> None:
        self.n_snps, self.n_populations = copies.shape
        # Nodes lie about one posterior standard deviation apart, which suits the trapezoid rule.
        half = math.ceil(Tuning.alpha_limit / min(0.5, 1.8 / math.sqrt(self.n_populations + 2)))
        self._alpha = np.linspace(-Tuning.alpha_limit, Tuning.alpha_limit, 2 * half + 1)
        self._log_normal = -(self._alpha[:, None] ** 2) / 2 - logsumexp(-(self._alpha**2) / 2)
        nodes = int(np.clip(2 * math.sqrt(copies.sum(axis=1).max()), 32, 200))
        angle = (np.arange(nodes) + 0.5) / nodes * math.pi / 2
        self._log_uniform = np.log(np.sin(2 * angle) / np.sin(2 * angle).sum())
        self._shares = np.array([np.sin(angle) ** 2, np.cos(angle) ** 2, np.ones(nodes)])

        self._depths = copies.max(axis=0)
        sizes = 3 * (self._depths + 1)
        self._starts = np.cumsum(sizes) - sizes
        kinds = enumerate((counted, copies - counted, copies))
        rows = np.hstack([self._starts + 3 * count + kind for kind, count in kinds])
        signs = np.tile(np.repeat([1.0, 1.0, -1.0], self.n_populations), len(rows))
        ends = np.arange(0, rows.size + 1, rows.shape[1])
        self._picks = sparse.csr_array((signs, rows.ravel(), ends), (len(rows), sizes.sum()))

    def summarise(self, beta: Array, prior_odds: float) -> Array:
        """Return each SNP's log Bayes factor, and the posterior means of its alpha and F_ST."""
        logs = np.array([self._over_frequency(alpha + beta)[0] for alpha in self._alpha])
        log_bf = logsumexp(logs + self._log_normal, axis=0) - logs[len(logs) // 2]
        posterior = self._over_alpha(logs, prior_odds)[1]
        fst = expit(self._alpha[:, None] + beta).mean(axis=1)
        return np.array([log_bf, self._alpha @ posterior, fst @ posterior])

    def log_likelihood(self, beta: Array, prior_odds: float) -> tuple[float, Array]:
        """Return the log likelihood of the betas, and its gradient."""
        nodes = [self._over_frequency(alpha + beta) for alpha in self._alpha]
        total, posterior = self._over_alpha(np.array([logs for logs, _ in nodes]), prior_odds)
        gradient = np.zeros(len(beta))
        for alpha, chance, (_, frequencies) in zip(self._alpha, posterior, nodes, strict=True):
            slopes = self._tabulate([-term[:1] / term for term in self._terms(alpha + beta)])
            use = self._picks.T @ (frequencies * chance[:, None])
            gradient += np.add.reduceat((use * slopes).sum(axis=1), self._starts)
        return float(total.sum()), gradient

    def _terms(self, logit_fst: Array) -> list[Array]:
        pairs = zip(np.exp(-logit_fst), self._depths, strict=True)
        return [theta * self._shares + np.arange(depth)[:, None, None] for theta, depth in pairs]

    def _tabulate(self, summands: list[Array]) -> Array:
        empty = np.zeros((1, *self._shares.shape))
        sums = [part for terms in summands for part in (empty, terms.cumsum(axis=0))]
        return np.concatenate(sums).reshape(-1, self._shares.shape[1])

    def _over_frequency(self, logit_fst: Array) -> tuple[Array, NDArray[np.float32]]:
        joint = self._picks @ self._tabulate([np.log(term) for term in self._terms(logit_fst)])
        joint += self._log_uniform
        top = joint.max(axis=1, keepdims=True)
        weights = np.exp((joint - top).clip(-60).astype(np.float32))
        total = weights.sum(axis=1, keepdims=True)
        return (top + np.log(total))[:, 0], weights / total

    def _over_alpha(self, logs: Array, prior_odds: float) -> tuple[Array, Array]:
        prior = np.exp(self._log_normal)
        prior[len(prior) // 2] += prior_odds
        joint = logs + np.log(prior / prior.sum())
        total = logsumexp(joint, axis=0)
        return total, np.exp(joint - total)


def _fit_betas(quadrature: _Quadrature, prior_odds: float) -> tuple[Array, bool]:
    # Each SNP gives each beta an information of about 0.3, so the curvature is now near 1.
    scale = 0.3 * quadrature.n_snps + 1

    def loss(beta: Array) -> tuple[float, Array]:
        value, gradient = quadrature.log_likelihood(beta, prior_odds)
        away = beta - Tuning.beta_mean
        return (away @ away / 2 - value) / scale, (away - gradient) / scale

    start = np.full(quadrature.n_populations, -2.5)
    bounds = [(-15, 10)] * len(start)
    settings = {"gtol": 5e-4, "ftol": 0}
    found = optimize.minimize(loss, start, jac=True, bounds=bounds, options=settings)
    return found.x, bool(np.abs(found.jac).max() < Tuning.most_gradient)
