"""The statistic of Luu, Bazin & Blum (2017), which the R package pcadapt computes."""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.data.interface import SnpData
from pcadapt_core.methods import component_scan
from pcadapt_core.methods.fit import Fit, Progress
from pcadapt_core.methods.options import StructureOptions
from pcadapt_core.stats import robust
from pcadapt_core.stats.axes import Axes


def fit(data: SnpData, options: StructureOptions, progress: Progress) -> Fit:
    """Refer the robust distance of each SNP's z-scores to chi-square, after median correction."""
    axes, _ = component_scan.start(data, options, np.random.default_rng(options.seed))
    progress(1, 2)
    z, K, scored = _z_scores(axes), axes.structure.K, component_scan.enough_calls(axes)
    # As in R, the centre is estimated with the alleles that the file counts, and depends on them.
    z *= np.where(axes.matrix.flipped, -1, 1)
    centre, covariance = robust.ogk_estimates(z[:, scored], axes.matrix.workers)
    z = robust.whitened(z - centre[:, None], covariance)
    distance = np.einsum("kl,kl->l", z, z)
    inflation = robust.inflation(distance[scored], K)
    progress(2, 2)
    axes.warnings.extend(axes.matrix.missingness_warnings())
    neg_log10_p = robust.neg_log10_chi2_tail(distance / inflation, K)
    return component_scan.finish(axes, z, neg_log10_p, {"inflation": inflation})


def _z_scores(axes: Axes) -> NDArray[np.float64]:
    """Divide each projection by its standard error, over the individuals that are called."""
    t, matrix, K = axes.t.astype(float), axes.matrix, axes.structure.K
    residual = matrix.scatter - np.einsum("kl,kl->l", t, t)
    for snps, _, products in axes.gaps():
        residual[snps] -= np.einsum("jl,ljk,kl->l", t[:, snps], products, t[:, snps])
        t[:, snps] /= np.sqrt(np.maximum(1 - np.einsum("lkk->kl", products), 1e-9))
    # A fixed difference can leave no residual at all.
    t /= np.sqrt(np.maximum(residual, 1e-5 * matrix.scatter) / np.maximum(matrix.called - K, 1))
    return t
