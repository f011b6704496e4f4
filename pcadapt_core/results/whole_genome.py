"""A scan that streams, in three stages that separate processes can run: fit, score and join."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from threadpoolctl import threadpool_limits

from pcadapt_core._native.workers import Workers
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.tables import OK
from pcadapt_core.methods import METHODS
from pcadapt_core.methods.options import ScanOptions, StreamOptions
from pcadapt_core.methods.streaming.blocks import score_records
from pcadapt_core.methods.streaming.model import Model
from pcadapt_core.methods.streaming.scores import GenomeScores, RecordScores, statuses_of
from pcadapt_core.results.assembling import assembled
from pcadapt_core.results.frequencies import loosest_fdr, with_frequencies
from pcadapt_core.results.genome_snps import GenomeSnps
from pcadapt_core.results.result import Excerpt, ScanResult
from pcadapt_core.results.shown import shown_rows


def is_streamed(data: SnpData, settings: ScanOptions) -> bool:
    """Whether the data have more SNPs than are to be fitted, by a method that can tell."""
    if not (data.streams and isinstance(settings, StreamOptions)):
        return False
    return int((data.snps["status"] == OK).sum()) > settings.fit_snps


@dataclass(frozen=True)
class GenomeScan:
    """A method that has been fitted to a sample of the `data`."""

    data: SnpData
    method: str
    settings: ScanOptions
    model: Model

    @classmethod
    def fitted(cls, data: SnpData, method: str, settings: ScanOptions) -> Self:
        modelling = METHODS[method].modelling
        assert modelling is not None
        data = replace(data, snps=data.snps.astype({"chrom": "category", "status": "category"}))
        fit = modelling()
        with one_blas_thread():
            return cls(data, method, settings, fit(data, settings))

    def score(self, records: range, threads: int, tell: Callable[[int], None]) -> RecordScores:
        with one_blas_thread():
            min_maf = self.settings.min_maf
            return score_records(self.data, self.model, records, min_maf, Workers(threads), tell)

    def join(self, scores: RecordScores, threads: int, rule: dict[str, Any] | None) -> ScanResult:
        """Make the result from the scores of all the records.

        Given the `fdr` and `top` by which outliers will be chosen, it is only an `Excerpt`.
        """
        data, workers = self.data, Workers(threads)
        genome = GenomeScores(scores, statuses_of(data))
        with one_blas_thread():
            fit = self.model.conclude(data, genome, workers)
        snps = GenomeSnps(data, genome, METHODS[self.method].columns, workers)
        parameters = self.settings.in_use()
        if rule is None:
            table = snps.table(np.arange(data.n_snps)).reset_index(drop=True)
        else:
            regions = fit.tables.get("regions")
            leads = np.array([] if regions is None else regions["lead_record"] - 1, np.intp)
            fdr = max(rule["fdr"] or 0, loosest_fdr(parameters))
            table = snps.table(shown_rows(snps, rule["top"] or 0, fdr, leads))
        result = assembled(data, self.method, parameters, fit, table)
        if rule is not None:
            result = Excerpt(**vars(result), whole=snps, counts=genome.counts)
        return with_frequencies(result, data)


def one_blas_thread() -> threadpool_limits:
    """That keeps sums in one order, so that results do not depend on the machine's cores."""
    return threadpool_limits(1, user_api="blas")
