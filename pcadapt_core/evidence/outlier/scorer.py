"""From a SNP's loadings to its p-value. docs/model.md gives the reasons.

In each of the model's spaces, with x the SNP's loadings there:

1. h = W x / s follows a standard multivariate t if the SNP is neutral (`stats.multivariate_t`).
2. R(h) is the likelihood ratio of a mixture that was learned on the other folds (`mixture`).
3. p is the chance that a neutral SNP has as large an R.
4. If the user's SNPs show that those p-values are too small, they are corrected (`calibration`).

The p-values of the spaces are joined by their harmonic mean.
"""

import itertools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Array
from pcadapt_core.common.messages import in_words
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.tables import OK
from pcadapt_core.evidence.interface import Scores, SnpScorer, leading_factor
from pcadapt_core.evidence.outlier.calibration import Calibration, null_fits
from pcadapt_core.evidence.outlier.folds import Folds, make_folds
from pcadapt_core.evidence.outlier.mixture import Alternatives, RatioTest, learn
from pcadapt_core.model.fit_sample import on_contigs
from pcadapt_core.model.interface import Chunk, Model, Space, SpaceName
from pcadapt_core.stats.constants import DEFAULT_FDR
from pcadapt_core.stats.directions import distinct_directions
from pcadapt_core.stats.multivariate_t import NullDistribution, fit_null
from pcadapt_core.stats.qvalues import harmonic_mean
from pcadapt_core.stats.robust import mahalanobis2

_SPACES = {"components": "the factors", "groups": "the populations' frequencies"}


@dataclass(frozen=True)
class Tuning:
    rare_weight: float = tuned(
        0.1, "a rare allele seldom reaches significance, and has this weight"
    )
    rare_widening: float = tuned(
        0.5,
        "most groups lack a rare allele, which narrows the bulk of its null but not the tail, so "
        "its variance is raised this share of the way to a common one's",
    )
    clines: int = tuned(3, "a cline is looked for along so many longest axes of the structure")
    largest: int = tuned(1500, "EM sees so many of the most outlying SNPs")
    others: int = tuned(1500, "and a sample of so many others")
    many_groups: int = tuned(10, "among so many groups, rare alleles show how local drift is")


class OutlierScorer(SnpScorer):
    rare_weight = Tuning.rare_weight

    def __init__(self, model: Model, options: Any, rng: np.random.Generator) -> None:
        super().__init__(model, options, rng)
        spaces = model.spaces(use_labels=options.labels)
        self._nulls = {name: _null(name, space, rng) for name, space in spaces.items()}
        self._inflation = {name: self._inflation_by_flag(name) for name in spaces}
        h = {name: self._whitened(model.fit_chunk, name) for name in spaces}
        self._folds = make_folds(model, mahalanobis2(h["components"]), options.labels, rng)
        self._tests = {
            name: _learn_by_fold(model, space, self._nulls[name], h[name], self._folds, rng)
            for name, space in spaces.items()
        }
        self.width = max(map(len, h.values()))
        self.estimates = {
            "neutral_freedom": {name: null.df for name, null in self._nulls.items()},
            "groups_used": len(h["groups"]) + 1 if "groups" in h else 0,
        }
        self._calibrate()
        if "groups" in spaces and spaces["groups"].fixed is not None:
            self._say_if_powerless(spaces["groups"].fixed)

    def score(self, chunk: Chunk) -> Scores:
        h = {name: self._whitened(chunk, name) for name in self._tests}
        by_space = [
            calibration.corrected(self._neg_log10_p(chunk, name, h[name]), chunk.maf)
            for name, calibration in self._calibrations.items()
        ]
        return Scores(harmonic_mean(by_space), leading_factor(h["components"]))

    def _neg_log10_p(self, chunk: Chunk, space: SpaceName, h: Array) -> Array:
        fold, neg_log10_p = self._folds.of(chunk), np.empty(h.shape[1])
        for number, test in enumerate(self._tests[space]):
            snps = np.flatnonzero(fold == number)
            neg_log10_p[snps] = test.neg_log10_p(h[:, snps])
        return neg_log10_p

    def _calibrate(self) -> None:
        """Each SNP is scored by what other folds taught, and no rare one has shaped the null.

        What makes the null fail in one space acts on the other too, so both are then corrected.
        """
        model, genome, chunk = self.model, self.model.genome, self.model.fit_chunk
        if genome.is_sampled:
            others = genome.chunk(genome.rows_to_check(), model.fitted.kept, genome.workers)
            chunk = model.project(others, genome.workers) if len(others.tested) else chunk
        is_ordinary = chunk.has_enough_calls.copy()
        for block in chunk.ld_blocks:
            is_ordinary &= ~block.extent(chunk.data)
        samples = {}
        for name in self._tests:
            neg_log10_p = self._neg_log10_p(chunk, name, self._whitened(chunk, name))
            usable = is_ordinary & ~np.isnan(neg_log10_p)
            samples[name] = neg_log10_p[usable], chunk.maf[usable]
        misfits = [name for name, sample in samples.items() if not null_fits(*sample)]
        are_many = self.estimates["groups_used"] >= Tuning.many_groups
        self._calibrations = {
            name: Calibration.of(
                *sample, fits=not misfits, of_many_groups=are_many and name == "groups"
            )
            for name, sample in samples.items()
        }
        self._say_how_the_null_fits(misfits)

    def _say_how_the_null_fits(self, misfits: list[SpaceName]) -> None:
        worst = {name: float(one.inflation.max()) for name, one in self._calibrations.items()}
        self.estimates["null_inflation"] = worst
        if misfits:
            where = in_words(_SPACES[name] for name in misfits)
            self.steps.append("Neutral model: it did not fit your SNPs, and was corrected.")
            self.warnings.append(
                f"On {where}, far more SNPs stood out than selection is likely to explain, as "
                "happens among inbred lines or many small populations. So -log10 p was divided "
                f"by up to {max(worst.values()):.1f}. Only the most extreme can be called."
            )
        elif all(one.is_checked for one in self._calibrations.values()):
            rare = "" if max(worst.values()) == 1 else ", once widened for alleles of one place"
            self.steps.append(f"Neutral model: it fits the bulk of your SNPs{rare}.")
        else:
            self.steps.append("Neutral model: there are too few SNPs to check it.")

    def _say_if_powerless(self, fixed: Array) -> None:
        maf = np.array([0.5])
        best = self._tests["groups"][0].neg_log10_p(self._nulls["groups"].whiten(fixed, maf))
        if 10 ** -best[0] * (self.model.genome.data.snps["status"] == OK).sum() > DEFAULT_FDR:
            self.limits.append(
                "Between these two populations even a fixed difference is not significant by "
                "itself: they are too small, or have drifted too far apart. More individuals or "
                "more populations would help."
            )

    def _inflation_by_flag(self, space: SpaceName) -> dict[str, float]:
        """Sex chromosomes and organelles drift faster, and are set against their own spread."""
        sample, null, inflation = self.model.fit_chunk, self._nulls[space], {}
        for flag, names in self.model.fitted.non_autosomal.items():
            snps = on_contigs(sample.data, names)
            h = null.whiten(self.model.loadings(sample, space)[:, snps], sample.maf[snps])
            inflation[flag] = null.inflation(h, sample.maf[snps])
        return inflation

    def _whitened(self, chunk: Chunk, space: SpaceName) -> Array:
        h = self._nulls[space].whiten(self.model.loadings(chunk, space), chunk.maf)
        for flag, names in self.model.fitted.non_autosomal.items():
            h[:, on_contigs(chunk.data, names)] /= np.sqrt(self._inflation[space][flag])
        return h


def _null(name: SpaceName, space: Space, rng: np.random.Generator) -> NullDistribution:
    null = fit_null(space.neutral, space.maf, rng)
    if name == "groups":
        null = null.widened_for_rare_alleles(Tuning.rare_widening)
    return replace(null, df=min(null.df, space.most_df))


def _learn_by_fold(
    model: Model,
    space: Space,
    null: NullDistribution,
    h: Array,
    folds: Folds,
    rng: np.random.Generator,
) -> list[RatioTest]:
    """Give each fold the test that the others train, so that its own noise cannot raise a score."""
    kinds = [distinct_directions(x @ null.whitening.T) for x in (space.local, space.clades)]
    prior = Alternatives.prior(null.df, [*kinds, *_clines(null)])
    prior = replace(prior, is_compiled=not model.fit_chunk.data.is_small)
    distances = mahalanobis2(h)
    # Folds that are learned side by side need a stream each. Small data share one, in turn.
    workers, streams = Workers(), [rng] * folds.count
    if model.genome.is_sampled:
        workers, streams = model.genome.workers, rng.spawn(folds.count)

    def test_for(fold: int) -> RatioTest:
        training = np.flatnonzero(folds.is_training & (folds.fold != fold))
        training = training[np.argsort(-distances[training], kind="stable")]
        largest, others = training[: Tuning.largest], training[Tuning.largest :]
        sample = streams[fold].permutation(others)[: Tuning.others]
        stands_for = np.repeat([1, len(others) / max(len(sample), 1)], [len(largest), len(sample)])
        return learn(prior, h[:, np.append(largest, sample)], stands_for).test(streams[fold])

    return list(workers.map(test_for, range(folds.count)))


def _clines(null: NullDistribution) -> list[Array]:
    """Return the long axes and, since no environment need follow just one, their diagonals."""
    axes = null.long_axes(Tuning.clines)
    signs = np.array(list(itertools.product((1, 0, -1), repeat=len(axes))))
    # The second half are the opposites of the first.
    signs = signs[: len(signs) // 2]
    diagonals = signs[np.abs(signs).sum(axis=1) > 1] @ axes
    diagonals /= np.linalg.norm(diagonals, axis=1, keepdims=True)
    return [axes, diagonals] if len(diagonals) else [axes]
