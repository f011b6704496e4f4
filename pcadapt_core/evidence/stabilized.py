"""The drift-stabilised scan. docs/model.md gives the reasoning."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pcadapt_core.common.tuning import tuned
from pcadapt_core.evidence.interface import Scores, SnpScorer, leading_factor
from pcadapt_core.model.interface import Chunk, Model
from pcadapt_core.stats import robust
from pcadapt_core.stats.directions import DirectionTest, distinct_directions
from pcadapt_core.stats.stabilised_loadings import stabilised_loadings, well_called


@dataclass(frozen=True)
class Tuning:
    most_snps: int = tuned(50_000, "the most SNPs on which the neutral covariance is fitted")


class StabilizedScorer(SnpScorer):
    """Whiten the (K, SNPs) loadings on the arcsine scale, and test them where individuals lie."""

    def __init__(self, model: Model, options: Any, rng: np.random.Generator) -> None:
        super().__init__(model, options, rng)
        sample = model.fit_chunk
        x, lost = stabilised_loadings(sample.axes)
        sample.loadings["components"] = x
        used = np.flatnonzero(model.fitted.null_snps & sample.has_enough_calls & well_called(lost))
        neutral = x[:, rng.permutation(used)[: Tuning.most_snps]]
        # Either allele may be counted, so the null is symmetric about zero.
        _, covariance = robust.ogk_estimates(np.hstack([neutral, -neutral]), model.genome.workers)
        inflation = robust.inflation(
            robust.mahalanobis2(robust.whitened(x, covariance))[used], len(x)
        )
        places = distinct_directions(robust.whitened(sample.axes.U.T, covariance).T)
        self._covariance, self._test = covariance * inflation, DirectionTest.simulated(places, rng)
        self.width, self.estimates = len(x), {"inflation": inflation}

    def score(self, chunk: Chunk) -> Scores:
        h = robust.whitened(self.model.loadings(chunk, "components"), self._covariance)
        return Scores(self._test.neg_log10_p(h), leading_factor(h))
