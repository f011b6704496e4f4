"""The drift-stabilised scan. docs/model.md gives the reasoning."""

import numpy as np

from pcadapt_core.data.interface import SnpData
from pcadapt_core.methods import component_scan
from pcadapt_core.methods.fit import Fit, Progress
from pcadapt_core.methods.options import StructureOptions
from pcadapt_core.methods.stabilized.loadings import COMMON, stabilised_loadings, well_called
from pcadapt_core.stats import directions, robust

_MOST_REFERENCE_SNPS = 50_000


def fit(data: SnpData, options: StructureOptions, progress: Progress) -> Fit:
    rng = np.random.default_rng(options.seed)
    axes, common = component_scan.start(data, options, rng, fit_maf=COMMON)
    progress(1, 3)
    h, lost = stabilised_loadings(axes)
    progress(2, 3)
    common &= component_scan.enough_calls(axes)
    usable = np.flatnonzero(common & well_called(lost))
    reference = h[:, rng.permutation(usable)[:_MOST_REFERENCE_SNPS]]
    # Either allele may be counted, so the law is symmetric about zero.
    _, covariance = robust.ogk_estimates(np.hstack([reference, -reference]), axes.matrix.workers)
    h = robust.whitened(h, covariance)
    inflation = robust.inflation(np.einsum("kl,kl->l", h, h)[usable], len(h))
    h /= np.sqrt(inflation)
    places = directions.distinct_directions(robust.whitened(axes.U.T, covariance).T)
    neg_log10_p = directions.neg_log10_p(h, places, rng)
    progress(3, 3)
    return component_scan.finish(axes, h, neg_log10_p, {"inflation": inflation})
