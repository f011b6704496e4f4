"""The drift-stabilised scan. docs/model.md gives the reasoning."""

from dataclasses import dataclass, replace

import numpy as np

from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.matrix import Matrix
from pcadapt_core.methods import component_scan
from pcadapt_core.methods.fit import BlockScores, Fit, Progress, Scorer
from pcadapt_core.methods.stabilized import StabilizedOptions
from pcadapt_core.methods.stabilized.loadings import COMMON, stabilised_loadings, well_called
from pcadapt_core.methods.streaming.model import Model
from pcadapt_core.methods.streaming.plain import PlainModel
from pcadapt_core.stats import robust
from pcadapt_core.stats.axes import Axes
from pcadapt_core.stats.directions import DirectionTest, distinct_directions

_MOST_REFERENCE_SNPS = 50_000


def fit(data: SnpData, options: StabilizedOptions, progress: Progress) -> Fit:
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
    places = distinct_directions(robust.whitened(axes.U.T, covariance).T)
    test = DirectionTest.simulated(places, rng)
    fitted = component_scan.finish(axes, h, test.neg_log10_p(h), {"inflation": inflation})
    progress(3, 3)
    return replace(fitted, scorer=_Scorer(axes, covariance * inflation, test))


def model(data: SnpData, options: StabilizedOptions) -> Model:
    return PlainModel.of(fit, data, options, COMMON)


@dataclass(frozen=True)
class _Scorer(Scorer):
    axes: Axes
    covariance: Matrix
    test: DirectionTest

    @property
    def width(self) -> int:
        return self.axes.structure.K

    def score(self, block: SnpData) -> BlockScores:
        axes = self.axes.on(block)
        h = robust.whitened(stabilised_loadings(axes)[0], self.covariance)
        return component_scan.block_scores(axes, h, self.test.neg_log10_p(h))
