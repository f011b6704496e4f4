"""The statistic of Luu, Bazin & Blum (2017), which the R package pcadapt computes."""

from typing import Any

import numpy as np

from pcadapt_core.common.arrays import Array
from pcadapt_core.evidence.interface import Scores, SnpScorer, leading_factor
from pcadapt_core.model.interface import Chunk, Model
from pcadapt_core.stats import robust
from pcadapt_core.stats.axes import Axes


class MahalanobisScorer(SnpScorer):
    """(z - m)^T S^-1 (z - m) / inflation follows chi-square(K), for robust estimates m and S."""

    def __init__(self, model: Model, options: Any, rng: np.random.Generator) -> None:
        super().__init__(model, options, rng)
        z = _z_scores(model.fit_chunk.axes)[:, model.fit_chunk.has_enough_calls]
        self._centre, covariance = robust.ogk_estimates(z, model.genome.workers)
        h = robust.whitened(z - self._centre[:, None], covariance)
        inflation = robust.inflation(robust.mahalanobis2(h), len(z))
        self._covariance = covariance * inflation
        self.width, self.estimates = len(z), {"inflation": inflation}
        self.warnings = model.fit_chunk.axes.matrix.missingness_warnings()

    def score(self, chunk: Chunk) -> Scores:
        h = robust.whitened(_z_scores(chunk.axes) - self._centre[:, None], self._covariance)
        return Scores(robust.neg_log10_chi2_tail(robust.mahalanobis2(h), len(h)), leading_factor(h))


def _z_scores(axes: Axes) -> Array:
    """Divide each projection by its standard error, over the individuals that are called."""
    t, matrix, K = axes.t.astype(float), axes.matrix, axes.structure.K
    residual = matrix.scatter - np.einsum("kl,kl->l", t, t)
    for snps, _, products in axes.gaps():
        residual[snps] -= np.einsum("jl,ljk,kl->l", t[:, snps], products, t[:, snps])
        t[:, snps] /= np.sqrt(np.maximum(1 - np.einsum("lkk->kl", products), 1e-9))
    # A fixed difference can leave no residual at all.
    t /= np.sqrt(np.maximum(residual, 1e-5 * matrix.scatter) / np.maximum(matrix.called - K, 1))
    # As in R, the centre is estimated with the alleles that the file counts, and depends on them.
    return t * np.where(matrix.flipped, -1, 1)
