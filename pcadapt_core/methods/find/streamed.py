"""`find` on a whole genome. Its last steps see only the sample, the candidates and the blocks."""

import functools
from dataclasses import dataclass, replace

import numpy as np

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.progress import long_step
from pcadapt_core.data.interface import Rows, SnpData
from pcadapt_core.data.screening import screen
from pcadapt_core.data.tables import OK
from pcadapt_core.methods import component_scan
from pcadapt_core.methods.find import FindOptions
from pcadapt_core.methods.find.clumps import clump, clumped_fdr, regions_of
from pcadapt_core.methods.find.fitting import Fitting, fit_and_score
from pcadapt_core.methods.find.flags import standing_flags
from pcadapt_core.methods.find.heterozygotes import paralogs_overall, usual_inbreeding
from pcadapt_core.methods.find.order import at_their_numbers
from pcadapt_core.methods.find.scoring import conclusion
from pcadapt_core.methods.find.structure import FittedStructure
from pcadapt_core.methods.find.survey import close_reach, rows_on, small_special_contigs
from pcadapt_core.methods.fit import BlockScores, Fit
from pcadapt_core.methods.learned.scorer import LearnedScorer
from pcadapt_core.methods.marks import FLAGS, IN_BLOCK
from pcadapt_core.methods.stabilized.loadings import COMMON
from pcadapt_core.methods.streaming.model import Model, with_sample_told
from pcadapt_core.methods.streaming.sample import excerpt, sampled_rows
from pcadapt_core.methods.streaming.scores import GenomeScores


def model(data: SnpData, options: FindOptions) -> Model:
    workers = Workers(options.threads)
    has_map = bool(data.placed.any()) or not close_reach(data, workers, has_map=False)
    rows = sampled_rows(data, options.fit_snps, max(COMMON, options.min_maf), workers)
    small = small_special_contigs(data, rows, workers) if options.block_checks else {}
    rows = np.union1d(rows, rows_on(data, small))
    sample = _mapped(excerpt(data, rows, workers, named=False), has_map)
    with long_step("Fitting") as tell:
        fitting = fit_and_score(
            screen(sample, options.min_maf, refuse_empty=False),
            options,
            lambda done, total: tell(done / total),
            has_map=has_map,
            close_reach=functools.cache(lambda: close_reach(data, workers, has_map=has_map)),
        )
    fitted, scorer = fitting.found.axes.data, fitting.scores.scorer
    assert scorer is not None
    special = _special_contigs(fitting.found, small)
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
        counts = self._count_flags(data, scores) | {OK: scores.n_tests}
        whole, flags = conclusion(self.fitting, found, scan, columns, counts, options)
        marks[rows] |= flags
        return with_sample_told(whole, len(sample), scores, options)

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

    def _count_flags(self, data: SnpData, scores: GenomeScores) -> dict[str, int]:
        """Count the SNPs on special contigs, and the paralogs."""
        marks = scores.records.marks
        counts = {"paralog": int(np.count_nonzero(marks & FLAGS["paralog"]))}
        for flag, names in self.special.items():
            is_special = data.snps["chrom"].isin(names).to_numpy()
            counts[flag] = int(np.count_nonzero(marks[is_special] & FLAGS[flag]))
        return counts


def _mapped(data: SnpData, has_map: bool) -> SnpData:
    return data if has_map else at_their_numbers(data)


def _special_contigs(found: FittedStructure, small: dict[str, list[str]]) -> dict[str, list[str]]:
    """Add the contigs that the sample showed to be special to the `small` ones."""
    sampled = found.axes.data.snps["chrom"].iloc[found.axes.data.tested]
    seen = {flag: list(sampled[mask].unique()) for flag, mask in found.special.items()}
    special = {flag: [*names, *seen.get(flag, [])] for flag, names in small.items()}
    return {flag: names for flag, names in special.items() if names}
