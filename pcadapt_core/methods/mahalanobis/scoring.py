"""The statistic of Luu, Bazin & Blum (2017), which the R package pcadapt computes."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.data.interface import SnpData
from pcadapt_core.methods import component_scan
from pcadapt_core.methods.fit import BlockScores, Fit, Progress, Scorer
from pcadapt_core.methods.mahalanobis import MahalanobisOptions
from pcadapt_core.methods.streaming.model import Model
from pcadapt_core.methods.streaming.plain import PlainModel
from pcadapt_core.stats import robust
from pcadapt_core.stats.axes import Axes


def fit(data: SnpData, options: MahalanobisOptions, progress: Progress) -> Fit:
    """Refer the robust distance of each SNP's z-scores to chi-square, after median correction."""
    axes, _ = component_scan.start(data, options, np.random.default_rng(options.seed))
    progress(1, 2)
    z, K, scored = _z_scores(axes), axes.structure.K, component_scan.enough_calls(axes)
    centre, covariance = robust.ogk_estimates(z[:, scored], axes.matrix.workers)
    z = robust.whitened(z - centre[:, None], covariance)
    distance = np.einsum("kl,kl->l", z, z)
    inflation = robust.inflation(distance[scored], K)
    progress(2, 2)
    axes.warnings.extend(axes.matrix.missingness_warnings())
    neg_log10_p = robust.neg_log10_chi2_tail(distance / inflation, K)
    fitted = component_scan.finish(axes, z, neg_log10_p, {"inflation": inflation})
    return replace(fitted, scorer=_Scorer(axes, centre, covariance * inflation))


def model(data: SnpData, options: MahalanobisOptions) -> Model:
    return PlainModel.of(fit, data, options, 0)


@dataclass(frozen=True)
class _Scorer(Scorer):
    axes: Axes
    centre: NDArray[np.float64]
    covariance: NDArray[np.float64]

    @property
    def width(self) -> int:
        return self.axes.structure.K

    def score(self, block: SnpData) -> BlockScores:
        axes = self.axes.on(block)
        z = robust.whitened(_z_scores(axes) - self.centre[:, None], self.covariance)
        neg_log10_p = robust.neg_log10_chi2_tail(np.einsum("kl,kl->l", z, z), len(z))
        return component_scan.block_scores(axes, z, neg_log10_p)


def _z_scores(axes: Axes) -> NDArray[np.float64]:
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
