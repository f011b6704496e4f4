"""All the records of a scan, and the way to fetch a chunk of them or an even sample."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Mask, Rows
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.filtering import filter_chunk, filter_kept, filter_snps, reasons_not_to_test
from pcadapt_core.data.interface import SnpData, block_slices
from pcadapt_core.data.tables import OK, contig_codes
from pcadapt_core.model.ld import Places, on_one_axis
from pcadapt_core.model.options import FindOptions, StreamOptions
from pcadapt_core.stats.constants import COMMON_MAF
from pcadapt_core.stats.linkage import ld_distance, span

_STEP = 1 << 18


@dataclass(frozen=True)
class Tuning:
    probes: int = tuned(4000, "SNPs that tell the share of common ones, to size the sample")
    runs: int = tuned(40, "LD that is too short for the sample is sought in so many runs")
    run_length: int = tuned(1024, "of so many neighbouring records")
    excerpt: int = tuned(10_000_000, "one contig of fewer bases is an excerpt of a genome")
    checked: int = tuned(20_000, "the null of a sampled genome is checked on so many records")


class Genome:
    """With more SNPs than `fit_snps` it `is_sampled`. Otherwise it is its own sample, in memory.

    If it has no map, `find` lets the order of the records stand in for one: `is_by_order`.
    """

    def __init__(self, data: SnpData, options: StreamOptions) -> None:
        data = replace(data, snps=data.snps.astype({"chrom": "category", "status": "category"}))
        self.options, self.workers = options, Workers(options.threads)
        self.is_sampled = int((data.snps["status"] == OK).sum()) > options.fit_snps
        self.least_maf = 0 if options.fits_rare_alleles else COMMON_MAF
        # `find` sets an individual without calls aside; other methods refuse it.
        self._is_find = isinstance(options, FindOptions)
        if not self.is_sampled:
            # The methods of `scan` take even small data as a chunk, and so use compiled code. With
            # NumPy's rounding their scores would stray from those that were released.
            whole = data.loaded() if self._is_find else data.chunk(np.arange(data.n_snps))
            data = self._filtered(whole)
        self.data = data
        self.is_by_order = self._is_find and not data.placed.any() and self._may_order_show_ld()

    @property
    def has_map(self) -> bool:
        return self.is_by_order or bool(self.data.placed.any())

    def is_excerpt(self, sample: SnpData) -> bool:
        """Whether the SNPs are linked, and lie on a short stretch of one contig."""
        if self.is_by_order or sample.snps["chrom"].iloc[sample.tested].nunique() > 1:
            return False
        is_short = 0 < span(sample) < Tuning.excerpt
        return is_short and (not sample.has_individuals or ld_distance(sample, sample.tested) > 0)

    def contigs(self, least: int = 1) -> Iterator[Rows]:
        """Yield the placed records of each contig that has so many, in genome order."""
        if self.is_by_order:
            yield np.arange(self.data.n_snps)
            return
        codes, positions = contig_codes(self.data.snps), self.data.snps["pos"].to_numpy()
        edges = np.array([0, *(np.flatnonzero(codes[1:] != codes[:-1]) + 1), len(codes)])
        order, is_placed = None, self.data.placed
        if len(np.unique(codes[edges[:-1]])) < len(edges) - 1:
            order = np.argsort(codes, kind="stable")
            edges = np.searchsorted(codes[order], [*np.unique(codes), codes.max() + 1])
        spans = [span for span in itertools.pairwise(edges) if span[1] - span[0] >= least]
        for first, stop in spans if order is not None else sorted(spans, key=lambda s: codes[s[0]]):
            rows = np.arange(first, stop) if order is None else order[first:stop]
            rows = rows[is_placed[rows]]
            if (np.diff(positions[rows]) < 0).any():
                rows = rows[np.argsort(positions[rows], kind="stable")]
            if len(rows) >= least:
                yield rows

    def places(self, rows: Rows) -> Places:
        """Place these records, as `places_of` would in a chunk."""
        if self.is_by_order:
            return rows + 1
        return on_one_axis(
            contig_codes(self.data.snps)[rows], self.data.snps["pos"].to_numpy()[rows]
        )

    def rows_to_fit(self) -> Rows:
        """Return about `fit_snps` rows, evenly spread over those that may shape the fit.

        If hardly any may, the rows are any that are not left out.
        """
        size, is_ok = self.options.fit_snps, self._is_ok
        least_maf = max(self.least_maf, self.options.min_maf)
        probes = spread_rows(is_ok, Tuning.probes)
        share = len(usable_rows(self.data, probes, least_maf, self.workers)) / len(probes)
        candidates = spread_rows(is_ok, math.ceil(size / max(share, 1 / Tuning.probes)))
        rows = usable_rows(self.data, candidates, least_maf, self.workers)
        return rows if len(rows) else spread_rows(is_ok, size)

    def snps_to_fit(self, rows: Rows | None) -> SnpData:
        """Return these rows of everybody, or else all the data, to fit on."""
        if rows is None:
            return self._mapped(self.data)
        return self._filtered(self._mapped(self.data.chunk(rows, self.workers, named=False)))

    def rows_to_check(self) -> Rows:
        """Return records of every allele frequency, spread evenly, to check the null on."""
        return spread_rows(self._is_ok, Tuning.checked)

    def chunk(
        self, rows: Rows, kept: Rows, workers: Workers | None = None, *, named: bool = False
    ) -> SnpData:
        """Return the ascending `rows` of the `kept` samples, filtered."""
        chunk = filter_chunk(self.data.chunk(rows, workers, named=named), self.options.min_maf)
        if len(kept) < chunk.n_samples:
            chunk = filter_kept(chunk, kept, self.options.min_maf)
        return self._mapped(chunk)

    @cached_property
    def neighbours(self) -> Rows:
        """The common SNPs in runs of consecutive records, if a sample may hide their LD."""
        if not (self.is_sampled and self._is_find):
            return np.arange(0)
        total = int(np.count_nonzero(self._is_ok))
        starts = np.arange(Tuning.runs) * total // Tuning.runs
        ranks = np.unique(np.add.outer(starts, np.arange(Tuning.run_length)))
        rows = ranked_rows(self._is_ok, ranks[ranks < total])
        return usable_rows(self.data, rows, COMMON_MAF, self.workers)

    @cached_property
    def short_ld_distance(self) -> int:
        """The LD distance among the `neighbours`, for individuals."""
        if len(self.neighbours) == 0:
            return 0
        runs = self.data.chunk(self.neighbours, self.workers, named=False)
        return ld_distance(runs if self.data.placed.any() else _by_order(runs), runs.tested)

    @property
    def _is_ok(self) -> Mask:
        return (self.data.snps["status"] == OK).to_numpy()

    def _may_order_show_ld(self) -> bool:
        if not self.data.has_individuals:
            return True  # Only the model can tell.
        if self.is_sampled:
            return self.short_ld_distance > 0
        return ld_distance(_by_order(self.data), self.data.tested) > 0

    def _filtered(self, data: SnpData) -> SnpData:
        return filter_snps(data, self.options.min_maf, refuse_empty=not self._is_find)

    def _mapped(self, data: SnpData) -> SnpData:
        return _by_order(data) if self.is_by_order else data


def _by_order(data: SnpData) -> SnpData:
    """Place each record at its number, on one contig. A message then reads `records:120-180`."""
    contig = pd.Categorical(["records"]).repeat(data.n_snps)
    return replace(data, snps=data.snps.assign(chrom=contig, pos=data.records + 1))


def spread_rows(mask: Mask, count: int) -> Rows:
    """Return `count` of the rows in `mask`, evenly spaced among them, or all if they are fewer."""
    total = int(np.count_nonzero(mask))
    return ranked_rows(mask, np.arange(min(count, total)) * total // max(min(count, total), 1))


def ranked_rows(mask: Mask, ranks: Rows) -> Rows:
    """Equal to `np.flatnonzero(mask)[ranks]` for ascending ranks, without the whole list."""
    found, before = [], 0
    for first in range(0, len(mask), _STEP):
        rows = first + np.flatnonzero(mask[first : first + _STEP])
        start, stop = np.searchsorted(ranks, [before, before + len(rows)])
        found.append(rows[ranks[start:stop] - before])
        before += len(rows)
    return np.concatenate(found)


def usable_rows(data: SnpData, rows: Rows, least_maf: float, workers: Workers) -> Rows:
    """Return those of the ascending `rows` that vary, with so common a minor allele."""

    def usable(block: slice) -> Rows:
        reasons = reasons_not_to_test(data, data.counts(rows[block]), least_maf)
        return rows[block][~np.any(list(reasons.values()), axis=0)]

    blocks = block_slices(len(rows), max(data.n_samples // 4, 256))
    return np.concatenate([rows[:0], *workers.map(usable, blocks)])
