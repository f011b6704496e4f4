"""`find` on a whole genome. Its last steps see only the sample, the candidates and the blocks."""

import functools
from dataclasses import dataclass, replace

import numpy as np

from pcadapt_core._native.workers import Workers
from pcadapt_core.data.interface import Rows, SnpData
from pcadapt_core.data.screening import screen
from pcadapt_core.data.tables import OK
from pcadapt_core.methods import component_scan
from pcadapt_core.methods.find import FindOptions
from pcadapt_core.methods.find.chromosomes import named_contigs
from pcadapt_core.methods.find.clumps import clump, clumped_fdr, regions_of
from pcadapt_core.methods.find.fitting import Fitting, fit_and_score
from pcadapt_core.methods.find.flags import standing_flags
from pcadapt_core.methods.find.heterozygotes import paralogs_overall, usual_inbreeding
from pcadapt_core.methods.find.order import at_their_numbers
from pcadapt_core.methods.find.scoring import conclusion
from pcadapt_core.methods.find.structure import FittedStructure
from pcadapt_core.methods.fit import BlockScores, Fit
from pcadapt_core.methods.learned.scorer import LearnedScorer
from pcadapt_core.methods.marks import FLAGS, IN_BLOCK
from pcadapt_core.methods.stabilized.loadings import COMMON
from pcadapt_core.methods.streaming.model import Model
from pcadapt_core.methods.streaming.sample import excerpt, ranked_rows, sampled_rows, usable_rows
from pcadapt_core.methods.streaming.scores import GenomeScores
from pcadapt_core.stats.decay import linkage_reach

# Linkage that is too short to show in the sample is looked for in runs of consecutive records.
_RUNS, _RUN_LENGTH = 40, 1024


def model(data: SnpData, options: FindOptions) -> Model:
    workers = Workers(options.threads)
    has_map = bool(data.placed.any()) or not _close_reach(data, workers, has_map=False)
    rows = sampled_rows(data, options.fit_snps, max(COMMON, options.min_maf), workers)
    sample = _mapped(excerpt(data, rows, workers, named=False), has_map)
    fitting = fit_and_score(
        screen(sample, options.min_maf, refuse_empty=False),
        options,
        lambda done, total: None,
        has_map=has_map,
        close_reach=functools.cache(lambda: _close_reach(data, workers, has_map=has_map)),
    )
    fitted, scorer = fitting.found.axes.data, fitting.scores.scorer
    assert scorer is not None
    special = _special_contigs(data, fitting.found) if options.block_checks else {}
    usual = usual_inbreeding(fitted) if options.artefact_checks else None
    return FindModel(options, fitting, scorer, special, usual)


@dataclass(frozen=True)
class FindModel(Model):
    """`special` names the contigs of each flag. Paralogs are judged by the `usual` inbreeding."""

    options: FindOptions
    fitting: Fitting
    scorer: LearnedScorer
    special: dict[str, list[str]]
    usual: float | None

    @property
    def width(self) -> int:
        return self.scorer.width

    @property
    def kept(self) -> Rows | None:
        is_kept = (self.fitting.samples.table["status"] == OK).to_numpy()
        return None if is_kept.all() else np.flatnonzero(is_kept)

    def score(self, block: SnpData) -> BlockScores:
        found = self._carried_to(_mapped(block, self.fitting.has_map))
        apart = [found.special[flag] for flag in self.fitting.found.special]
        scores = self.scorer.score_projected(found.axes, apart)
        marks = scores.marks | standing_flags(found.axes.data, found)[0]
        for linked in found.blocks:
            marks[linked.members] |= IN_BLOCK
        return replace(scores, marks=marks)

    def conclude(self, data: SnpData, scores: GenomeScores, workers: Workers) -> Fit:
        sampled, options, marks = self.fitting.found, self.options, scores.records.marks
        sample = sampled.axes.data.records[sampled.axes.data.tested]
        in_blocks = [p.start + np.flatnonzero(marks[p] & IN_BLOCK) for p in scores.parts()]
        rows = np.unique(np.concatenate([sample, scores.below(clumped_fdr(options)), *in_blocks]))
        places = np.searchsorted(rows, sample)
        found = self._carried_to(self._excerpt(data, rows, workers), workers)
        found = self._with_sample(found, places)

        is_scored = scores.is_scored(rows)
        qvalue, region = regions_of(
            scores.weighted(rows).astype(float),
            np.where(is_scored, scores.qvalues(rows), 1),
            scores.n_tests,
            functools.partial(clump, found.axes.data, found),
            options,
        )
        scores.amend(rows[is_scored], qvalue[is_scored], region[is_scored])
        own = self.fitting.scores
        scan = component_scan.finish(
            sampled.axes, own.whitened, own.neg_log10_p, own.estimates, qvalue[places]
        )
        columns = {
            "neg_log10_p": scores.records.neg_log10_p[rows].astype(float),
            "qvalue": qvalue,
            "factor": scores.records.factor[rows].astype(np.intp),
            "region": region,
        }
        special = self._count_special(data, scores)
        whole, flags = conclusion(self.fitting, found, scan, columns, special, options)
        marks[rows] |= flags
        step = (
            f"Sample: {len(sample):,} SNPs, spread evenly, stood for the genome in the checks and "
            f"the fit; all {scores.n_tests:,} were scored. --fit-snps sets their number."
        )
        steps = {"steps_taken": [step, *whole.estimates["steps_taken"]]}
        return replace(whole, estimates=whole.estimates | steps)

    def _excerpt(self, data: SnpData, rows: Rows, workers: Workers) -> SnpData:
        everybody = _mapped(excerpt(data, rows, workers), self.fitting.has_map)
        return everybody if self.kept is None else everybody.take_samples(self.kept)

    def _carried_to(self, data: SnpData, workers: Workers | None = None) -> FittedStructure:
        """Say of other SNPs what the fit says of its own. None of them has shaped it."""
        sampled, tested = self.fitting.found, data.tested
        axes, nothing = sampled.axes.on(data, workers), np.zeros(len(tested), bool)
        contigs = data.snps["chrom"]
        return replace(
            sampled,
            axes=axes,
            reference=nothing,
            fitted=nothing,
            special={
                k: contigs.isin(names).to_numpy()[tested] for k, names in self.special.items()
            },
            paralogs=nothing if self.usual is None else paralogs_overall(data, self.usual),
            blocks=[block.on(data, axes.matrix, sampled.groups) for block in sampled.blocks],
        )

    def _with_sample(self, found: FittedStructure, places: Rows) -> FittedStructure:
        """Restore what is known of the sample's SNPs, which stand at these `places`."""
        sampled = self.fitting.found
        reference, fitted = np.zeros((2, len(found.fitted)), bool)
        reference[places], fitted[places] = sampled.reference, sampled.fitted
        blocks = [
            replace(block, members=np.union1d(block.members, places[old.members]))
            for block, old in zip(found.blocks, sampled.blocks, strict=True)
        ]
        return replace(found, reference=reference, fitted=fitted, blocks=blocks)

    def _count_special(self, data: SnpData, scores: GenomeScores) -> dict[str, int]:
        counts = {}
        for flag, names in self.special.items():
            is_special = data.snps["chrom"].isin(names).to_numpy()
            counts[flag] = int(np.count_nonzero(scores.records.marks[is_special] & FLAGS[flag]))
        return {flag: count for flag, count in counts.items() if count}


def _mapped(data: SnpData, has_map: bool) -> SnpData:
    return data if has_map else at_their_numbers(data)


def _close_reach(data: SnpData, workers: Workers, *, has_map: bool) -> int:
    is_ok = (data.snps["status"] == OK).to_numpy()
    total = int(np.count_nonzero(is_ok))
    ranks = np.unique(np.add.outer(np.arange(_RUNS) * total // _RUNS, np.arange(_RUN_LENGTH)))
    rows = usable_rows(data, ranked_rows(is_ok, ranks[ranks < total]), COMMON, workers)
    if len(rows) == 0:
        return 0
    runs = _mapped(excerpt(data, rows, named=False), has_map)
    return linkage_reach(runs, runs.tested)


def _special_contigs(data: SnpData, found: FittedStructure) -> dict[str, list[str]]:
    """Return those of the sample, and those that it lacks if their names give them away."""
    sampled = found.axes.data.snps["chrom"].iloc[found.axes.data.tested]
    seen, special = set(sampled.unique()), {}
    for flag, names in named_contigs(list(data.snps["chrom"].cat.categories)).items():
        own = list(sampled[found.special[flag]].unique()) if flag in found.special else []
        special[flag] = own + [name for name in names if name not in seen]
    return {flag: names for flag, names in special.items() if names}
