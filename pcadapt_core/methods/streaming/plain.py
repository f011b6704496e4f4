"""The model of a method that has nothing to add once all SNPs are scored."""

from dataclasses import dataclass, replace

from pcadapt_core._native.workers import Workers
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.screening import screen
from pcadapt_core.methods.description import Scoring
from pcadapt_core.methods.fit import BlockScores, Fit, Scorer
from pcadapt_core.methods.options import StreamOptions
from pcadapt_core.methods.streaming.model import Model, with_sample_told
from pcadapt_core.methods.streaming.sample import excerpt, sampled_rows
from pcadapt_core.methods.streaming.scores import GenomeScores


@dataclass(frozen=True)
class PlainModel(Model):
    """For a method whose fit on the sample has a `scorer`, and says all that there is to say."""

    fit: Fit
    scorer: Scorer
    n_sampled: int
    options: StreamOptions

    @classmethod
    def of(cls, fit: Scoring, data: SnpData, options: StreamOptions, least_maf: float) -> Model:
        """The method fits on no SNP whose minor allele is rarer than `least_maf`."""
        least_maf, workers = max(least_maf, options.min_maf), Workers(options.threads)
        rows = sampled_rows(data, options.fit_snps, least_maf, workers)
        sample = screen(excerpt(data, rows, workers, named=False), options.min_maf)
        fitted = fit(sample, options, lambda done, total: None)
        assert fitted.scorer is not None
        summary = replace(fitted, columns={}, untested={}, scorer=None)
        return cls(summary, fitted.scorer, len(sample.tested), options)

    @property
    def width(self) -> int:
        return self.scorer.width

    def score(self, block: SnpData) -> BlockScores:
        return self.scorer.score(block)

    def conclude(self, data: SnpData, scores: GenomeScores, workers: Workers) -> Fit:
        return with_sample_told(self.fit, self.n_sampled, scores, self.options)
