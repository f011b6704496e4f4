"""Posterior summaries, gathered draw by draw over all chains."""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.vector import aligned_zeros
from pcadapt_core.evidence.factor.algebra import Matrix
from pcadapt_core.evidence.factor.kernels import IMPOSSIBLE
from pcadapt_core.evidence.factor.layout import Layout
from pcadapt_core.evidence.factor.mixture import Mixture
from pcadapt_core.evidence.factor.model import Evidence
from pcadapt_core.evidence.factor.potts import marginal_odds
from pcadapt_core.evidence.factor.sampler import Chain


def match_factors(U: Matrix, reference: Matrix) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """Give each factor the label and sign of a column of `reference`, closest pairs first."""
    overlap = U.T @ reference
    free = np.abs(overlap)
    labels = free.argmax(axis=1)
    if len(set(labels.tolist())) < len(labels):
        for _ in range(len(labels)):
            factor, label = divmod(int(free.argmax()), len(labels))
            labels[factor] = label
            free[factor, :] = free[:, label] = -1
    return labels, np.copysign(1, overlap[np.arange(len(labels)), labels])


class Posterior:
    """Running sums for the SNPs and the factors, and the traces of the scalar parameters.

    The model is the same under a change of the factors' signs or order, so each draw is matched
    with the mean of the draws before it. Factors are scaled to variance 1, and rho^2 with them.
    """

    def __init__(self, layout: Layout, n_samples: int, K: int, chains: int, draws: int) -> None:
        self._layout, self._K, self._count = layout, K, 0
        self._sums = self._no_sums()
        self._paper_sums: NDArray[np.float32] | None = None
        self._reference = np.zeros((n_samples, K))
        self.factor_sums = np.zeros((chains, n_samples, K))
        self.traces = {name: np.empty((chains, draws)) for name in ("pi", "sigma2", "mse")}
        self.traces |= {name: np.empty((chains, draws, K)) for name in ("c2", "rho2")}

    def add(self, chain: Chain, scored: Mixture, evidence: Evidence) -> NDArray[np.intp]:
        """Add the next draw, given the `evidence` of `scored.t` for z. Returns the labels."""
        number, draw = divmod(self._count, self.traces["pi"].shape[1])
        variances = np.einsum("ik,ik->k", chain.U, chain.U) / len(chain.U)
        unit = chain.U / np.sqrt(variances)
        labels, signs = match_factors(unit, self._reference if self._count else unit)
        aligned = (unit * signs)[:, labels.argsort()]
        self._reference += aligned
        self.factor_sums[number] += aligned
        self.traces["c2"][number, draw, labels] = chain.c2
        self.traces["rho2"][number, draw, labels] = chain.rho2 * variances
        for name in ("pi", "sigma2", "mse"):
            self.traces[name][number, draw] = getattr(chain, name)
        scored.add_conditionals(scored.t, evidence, labels, self._sums)
        self._count += 1
        return labels

    def add_paper_odds(self, chain: Chain, scored: Mixture, labels: NDArray[np.intp]) -> None:
        """Add the supplement's log odds, which are conditional on the draw of V."""
        if self._paper_sums is None:
            self._paper_sums = self._no_sums()
        W = np.diag(np.sqrt((1 - 1 / chain.c2) / (2 * chain.sigma2 * chain.rho2)))
        offsets = np.log(chain.pi / (1 - chain.pi) / self._K / np.sqrt(chain.c2))
        evidence = Evidence(W.astype(np.float32), offsets.astype(np.float32))
        scored.add_conditionals(scored.V, evidence, labels, self._paper_sums)

    def state_shares(self) -> NDArray[np.float64]:
        """Return P(z = k + 1 | Y), with the shape (K, SNPs)."""
        return self._sums[: self._K, self._layout.columns].astype(float) / self._count

    def log_odds(self) -> NDArray[np.float64]:
        """Return the log posterior odds of z > 0."""
        log_neutral = self._sums[self._K, self._layout.columns] - np.log(self._count)
        return np.log(self.state_shares().sum(axis=0)) - log_neutral

    def log_bayes_factors(self, beta: float) -> NDArray[np.float64]:
        """Return the log Bayes factors: by the supplement's formula if its odds were added."""
        pi = self.traces["pi"]
        if self._paper_sums is not None:
            mean_odds = self._paper_sums[-1, self._layout.columns].astype(float) / self._count
            return mean_odds - np.log(pi / (1 - pi)).mean()
        prior_odds = np.empty(len(self._layout.order))
        prior_odds[self._layout.order] = marginal_odds(pi.mean(), self._K, beta, self._layout.runs)
        return self.log_odds() - np.log(prior_odds)

    def _no_sums(self) -> NDArray[np.float32]:
        sums = aligned_zeros(self._K + 2, self._layout.n_columns)
        sums[self._K] = IMPOSSIBLE
        return sums
