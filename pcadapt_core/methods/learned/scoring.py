"""The learned scan. docs/model.md derives it."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.matrix import Matrix
from pcadapt_core.methods import component_scan
from pcadapt_core.methods.fit import Fit, Progress
from pcadapt_core.methods.learned import LearnedOptions
from pcadapt_core.methods.learned.folds import FOLDS, Folds, make_folds, with_blocks
from pcadapt_core.methods.learned.groups import Groups, given_groups, structure_basis
from pcadapt_core.methods.learned.mixture import Alternatives, RatioTest, harmonic_mean, learn
from pcadapt_core.methods.learned.scorer import LearnedScorer, LearnedView
from pcadapt_core.methods.learned.views import View, component_view, group_view
from pcadapt_core.methods.marks import RARE_WEIGHT
from pcadapt_core.methods.stabilized.loadings import COMMON, well_called
from pcadapt_core.methods.streaming.model import Model
from pcadapt_core.methods.streaming.plain import PlainModel
from pcadapt_core.stats.axes import Axes
from pcadapt_core.stats.decay import linkage_reach
from pcadapt_core.stats.directions import distinct_directions
from pcadapt_core.stats.qvalues import qvalues_among
from pcadapt_core.stats.student import NeutralLaw, fit_neutral_law, shrunk, squared_lengths

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

# A neutral law needs this many SNPs for each contrast between groups, or each factor.
_SNPS_PER_CONTRAST, _MOST_GROUPS = 10, 200
# A cline is most likely along one of this many longest axes of the structure.
_CLINES = 3
# A rare allele is absent from most small groups, which narrows its spread, but not the tail in
# which one group has much of it. So its spread is raised this share of the way to a common one's.
_EVENED = 0.5
# EM sees this many SNPs: the largest, and a sample of the others.
_LARGEST, _OTHERS = 1500, 1500


@dataclass(frozen=True)
class Scores:
    """For each tested SNP: its p-value, its weight among the tests, and its whitened loadings.

    `tests` has those of each view's folds.
    """

    neg_log10_p: Array
    weights: Array
    whitened: Matrix
    estimates: dict[str, Any]
    tests: dict[str, list[RatioTest]]
    scorer: LearnedScorer | None = None

    @property
    def weighted(self) -> Array:
        """-log10 of p over its weight: what the procedure of Benjamini and Hochberg ranks."""
        return self.neg_log10_p + np.log10(self.weights)


def fit(data: SnpData, options: LearnedOptions, progress: Progress) -> Fit:
    rng = np.random.default_rng(options.seed)
    axes, common = component_scan.start(data, options, rng, fit_maf=COMMON)
    progress(1, 2)
    groups = given_groups(data.samples) if options.labels else None
    scores = score(axes, common, linkage_reach(data, data.tested[common]), groups, rng)
    progress(2, 2)
    qvalue = qvalues_among(scores.weighted, component_scan.enough_calls(axes))
    fitted = component_scan.finish(
        axes, scores.whitened, scores.neg_log10_p, scores.estimates, qvalue
    )
    return replace(fitted, scorer=scores.scorer)


def model(data: SnpData, options: LearnedOptions) -> Model:
    return PlainModel.of(fit, data, options, COMMON)


def score(
    axes: Axes,
    reference: Mask,
    reach: int,
    groups: Groups | None,
    rng: np.random.Generator,
    apart: Sequence[Mask] = (),
    blocks: Sequence[Mask] = (),
) -> Scores:
    """Score every tested SNP. Only the `reference` SNPs, which are common, shape the laws.

    `reach` is that of linkage, in bases. Each mask in `apart` is a part of the genome that may
    drift faster than the rest. Each of the `blocks`, which may be a sweep, teaches as one SNP.
    """
    components, lost = component_view(axes)
    scored = component_scan.enough_calls(axes)
    maf = np.minimum(axes.matrix.frequencies, 1 - axes.matrix.frequencies)
    sound = scored & well_called(lost)
    if (reference & sound).sum() < _SNPS_PER_CONTRAST * axes.structure.K:
        sound = scored
    reference = reference & sound
    views = {"components": components}
    if groups and len(groups.names) <= min(_MOST_GROUPS, reference.sum() / _SNPS_PER_CONTRAST):
        views["groups"] = group_view(axes, groups)
    laws = {
        name: fit_neutral_law(view.loadings, maf, reference, rng) for name, view in views.items()
    }
    if "groups" in laws:
        laws["groups"] = laws["groups"].evened(_EVENED)
    whitened = {name: laws[name].whiten(view.loadings, maf) for name, view in views.items()}
    excesses = {name: laws[name].excesses(h, maf, apart) for name, h in whitened.items()}
    whitened = {name: shrunk(h, apart, excesses[name]) for name, h in whitened.items()}
    lengths = squared_lengths(whitened["components"])
    folds = make_folds(axes.data, reference, lengths, reach, structure_basis(axes.U, groups), rng)
    folds = with_blocks(folds, blocks, np.where(sound & (maf >= COMMON), lengths, -1))
    workers = axes.matrix.workers if axes.data.is_excerpt else None
    scores = score_views(views, laws, whitened, folds, maf, scored, rng, fold_workers=workers)
    used = groups if "groups" in views else None
    learned = {name: LearnedView(laws[name], excesses[name], scores.tests[name]) for name in views}
    return replace(
        scores,
        estimates=scores.estimates | {"groups_used": len(used.names) if used else 0},
        scorer=LearnedScorer(axes, used, learned, folds.fold),
    )


def score_views(
    views: dict[str, View],
    laws: dict[str, NeutralLaw],
    whitened: dict[str, Matrix],
    folds: Folds,
    maf: Array,
    scored: Mask,
    rng: np.random.Generator,
    workers: Workers | None = None,
    fold_workers: Workers | None = None,
) -> Scores:
    """Score the whitened loadings of each view, and combine the views.

    With `workers`, the views are scored side by side, each with random numbers of its own. With
    `fold_workers` the folds are.
    """
    streams = dict(
        zip(views, rng.spawn(len(views)) if workers else [rng] * len(views), strict=True)
    )

    def score_one(name: str) -> tuple[Array, list[RatioTest]]:
        return _out_of_fold(
            views[name], whitened[name], laws[name], folds, streams[name], fold_workers
        )

    by_view, tests = zip(*(workers or Workers()).map(score_one, views), strict=True)
    weights = np.where(maf >= COMMON, 1, RARE_WEIGHT)
    estimates = {"neutral_freedom": {name: law.freedom for name, law in laws.items()}}
    return Scores(
        harmonic_mean(list(by_view)),
        weights / weights[scored].mean(),
        whitened["components"],
        estimates,
        dict(zip(views, tests, strict=True)),
    )


def _out_of_fold(
    view: View,
    h: Matrix,
    law: NeutralLaw,
    folds: Folds,
    rng: np.random.Generator,
    workers: Workers | None,
) -> tuple[Array, list[RatioTest]]:
    """Score each fold by the mixture that the others teach, so that its p-values stay valid."""
    kinds = [distinct_directions(sites @ law.whitening.T) for sites in (view.places, view.clades)]
    prior = Alternatives.unlearned(law.freedom, [*kinds, *_clines(law)])
    lengths, neg_log10_p = squared_lengths(h), np.empty(h.shape[1])
    streams = rng.spawn(FOLDS) if workers else [rng] * FOLDS

    def score_fold(fold: int) -> RatioTest:
        teachers = np.flatnonzero(folds.teaches & (folds.fold != fold))
        teachers = teachers[np.argsort(-lengths[teachers], kind="stable")]
        largest, others = teachers[:_LARGEST], teachers[_LARGEST:]
        sample = streams[fold].permutation(others)[:_OTHERS]
        stands_for = np.repeat([1, len(others) / max(len(sample), 1)], [len(largest), len(sample)])
        test = learn(prior, h[:, np.append(largest, sample)], stands_for).test(streams[fold])
        neg_log10_p[folds.fold == fold] = test.neg_log10_p(h[:, folds.fold == fold])
        return test

    return neg_log10_p, list((workers or Workers()).map(score_fold, range(FOLDS)))


def _clines(law: NeutralLaw) -> list[Array]:
    """Return the long axes and, since no environment need follow just one, their diagonals."""
    axes = law.long_axes(_CLINES)
    signs = np.array(list(itertools.product((1, 0, -1), repeat=len(axes))))
    # The second half are the opposites of the first.
    signs = signs[: len(signs) // 2]
    diagonals = signs[np.abs(signs).sum(axis=1) > 1] @ axes
    diagonals /= np.linalg.norm(diagonals, axis=1, keepdims=True)
    return [axes, diagonals] if len(diagonals) else [axes]
