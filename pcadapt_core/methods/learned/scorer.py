"""Scoring further SNPs by what the learned scan has fitted on a sample of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.data.interface import SnpData
from pcadapt_core.methods import component_scan
from pcadapt_core.methods.fit import BlockScores, Scorer
from pcadapt_core.methods.learned.groups import Groups
from pcadapt_core.methods.learned.mixture import RatioTest, harmonic_mean
from pcadapt_core.methods.learned.views import counted_loadings
from pcadapt_core.methods.marks import RARE
from pcadapt_core.methods.stabilized.loadings import COMMON, stabilised_loadings
from pcadapt_core.stats.axes import Axes
from pcadapt_core.stats.student import NeutralLaw, shrunk


@dataclass(frozen=True)
class LearnedView:
    """A view's neutral law, by how much each set apart exceeds it, and the test of each fold."""

    law: NeutralLaw
    excesses: list[float]
    tests: list[RatioTest]


@dataclass(frozen=True)
class LearnedScorer(Scorer):
    """A SNP joins the `fold` of the nearest SNP of the sample: that is the one it is linked to."""

    axes: Axes
    groups: Groups | None
    views: dict[str, LearnedView]
    fold: NDArray[np.intp]

    @property
    def width(self) -> int:
        return max(len(view.law.whitening) for view in self.views.values())

    def score(self, block: SnpData) -> BlockScores:
        return self.score_projected(self.axes.on(block), [])

    def score_projected(self, axes: Axes, apart: Sequence[NDArray[np.bool_]]) -> BlockScores:
        maf = np.minimum(axes.matrix.frequencies, 1 - axes.matrix.frequencies)
        loadings = {"components": stabilised_loadings(axes)[0]}
        if self.groups is not None:
            loadings["groups"] = counted_loadings(axes, self.groups)
        whitened = {
            name: shrunk(view.law.whiten(loadings[name], maf), apart, view.excesses)
            for name, view in self.views.items()
        }
        bounds, folds = self._territories
        fold, by_view = folds[np.searchsorted(bounds, _places(axes.data))], []
        members = [np.flatnonzero(fold == number) for number in range(self.fold.max() + 1)]
        for name, view in self.views.items():
            by_view.append(np.empty(len(fold)))
            for snps, test in zip(members, view.tests, strict=False):
                by_view[-1][snps] = test.neg_log10_p(whitened[name][:, snps], compiled=True)
        marks = np.where(maf >= COMMON, 0, RARE).astype(np.uint16)
        return component_scan.block_scores(
            axes, whitened["components"], harmonic_mean(by_view), marks
        )

    @cached_property
    def _territories(self) -> tuple[NDArray[np.int64], NDArray[np.intp]]:
        """Return the places at which the fold changes, and the folds before and after them."""
        places = _places(self.axes.data)
        order = np.argsort(places, kind="stable")
        places, fold = places[order], self.fold[order]
        last = np.flatnonzero(np.diff(fold))
        return (places[last] + places[last + 1]) // 2, fold[np.append(last, -1)]


def _places(data: SnpData) -> NDArray[np.int64]:
    """Put the tested SNPs on one axis. Those without a position stand in the order of the file."""
    contigs = data.snps["chrom"].cat.codes.to_numpy().astype(np.int64)
    places = np.where(data.placed, (contigs << 40) + data.snps["pos"].to_numpy(), -1 - data.records)
    return places[data.tested]
