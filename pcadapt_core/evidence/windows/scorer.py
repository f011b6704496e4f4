"""From the SNPs' frequencies or scores to peaks along the genome. docs/model.md gives the reasons.

1. Common SNPs are put in bins, and the bins in windows of doubling widths.
2. A window's statistic is log(differentiation / diversity). Between two samples, those are the
   squared difference in frequency and the lesser heterozygosity. Otherwise the differentiation is
   the SNPs' own -log10 p, and the diversity is 1. Each is relative to its mean over the genome.
3. `null` gives each window a p-value.
4. Overlapping windows with small p-values make a peak, which has the evidence of its best.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Array, Floats, Mask, Matrix, Rows
from pcadapt_core.common.tuning import tuned
from pcadapt_core.evidence.interface import GenomeScan, GenomeScorer, Peak
from pcadapt_core.evidence.table import IS_RARE, ScoreTable
from pcadapt_core.evidence.windows.bins import STEPS, Bins
from pcadapt_core.evidence.windows.local_ld import LocalLD
from pcadapt_core.evidence.windows.null import Windows, neg_log10_ps
from pcadapt_core.evidence.windows.two_samples import UNKNOWN, WHOLE, TwoSamples
from pcadapt_core.model.interface import Chunk, Model
from pcadapt_core.model.ld import contig_of


@dataclass(frozen=True)
class Tuning:
    least_bin: int = tuned(4, "the SNPs in a bin; the narrowest window has four bins")
    most_bins: int = tuned(250_000, "bins are made larger if there would be more than so many")
    widths: int = tuned(10, "the most widths of window, each twice the last")
    least_windows: int = tuned(30, "a width is used if the SNPs fill so many windows")
    highest_score: float = tuned(4.0, "no SNP adds a larger -log10 p to a window")
    differentiation_floor: float = tuned(0.1, "added to the relative differentiation")
    diversity_floor: float = tuned(0.2, "added to the relative diversity, which drift can make 0")
    shoulder: float = tuned(0.01, "overlapping windows with a smaller p make one peak")
    member: float = tuned(0.05, "the SNPs of a peak's best window with a smaller p are its own")
    widest_gap: int = tuned(200, "a peak ends at a gap of so many times its SNPs' usual spacing")
    most_members: int = tuned(500, "but only the best so many")
    most_peaks: int = tuned(300, "the most peaks that are passed on")
    share: float = tuned(0.5, "the share of the false discovery rate that windows may spend")
    share_without_ld: float = tuned(0.1, "and if neighbouring SNPs show no LD")


class WindowScorer(GenomeScorer):
    def __init__(self, model: Model, options: Any, rng: np.random.Generator) -> None:
        super().__init__(model, options, rng)
        if not options.windows:
            self.skipped = "it was turned off"
        elif not model.genome.has_map:
            self.skipped = "the SNPs have no places"
        if self.skipped:
            return
        self._local_ld = LocalLD(model)
        sides = model.two_samples(use_labels=options.labels)
        self._two = None if sides is None else TwoSamples(model.fit_chunk.data, sides)
        self.n_measures = 0 if sides is None else 2

    def measure(self, chunk: Chunk) -> NDArray[np.uint8]:
        assert self._two is not None
        return self._two.frequencies(chunk.data)

    def scan(self, table: ScoreTable, measures: NDArray[np.uint8]) -> GenomeScan:
        size = max(Tuning.least_bin, math.ceil(len(table.status) / Tuning.most_bins))
        is_used, values = partial(_is_used, table, measures), partial(_values, table, measures)
        bins = Bins.of(self.model.genome, size, is_used, values)
        by_record = np.full(len(table.status), np.nan, np.float16)
        tested = [
            found for chosen in self._drifting_alike(bins) for found in self._test(bins, chosen)
        ]
        if not tested:
            step = "Windows: none were tested, since too few SNPs share a contig."
            return GenomeScan(by_record, step)

        widths = sorted({width for width, _, _ in tested})
        by_bin = np.fmax.reduce([bins.nearest(starts, width, p) for width, starts, p in tested])
        by_bin = (by_bin - math.log10(len(widths))).clip(0)
        summits, peaks = _summits(bins, tested, len(widths)), list[Peak]()
        for rows in self.model.genome.contigs(least=STEPS * size):
            places = self.model.genome.places(rows)
            if len(holding := bins.holding(places)):
                by_record[rows] = np.where(table.is_scored(rows), by_bin[holding], np.nan)
            for summit in summits[summits["contig"] == contig_of(places[0])].to_dict("records"):
                under = rows[slice(*np.searchsorted(places, [summit["first"], summit["last"] + 1]))]
                peaks.append(self._peak(summit, under[is_used(under)], table.score, by_record))
        share = Tuning.share if self.model.ld_distance else Tuning.share_without_ld
        return GenomeScan(by_record, self._step(size * widths[0], size * widths[-1]), peaks, share)

    def _drifting_alike(self, bins: Bins) -> Iterator[Mask]:
        """Sex chromosomes and organelles drift faster, and are set against their own kind."""
        names = self.model.genome.data.snps["chrom"].cat.categories
        kinds = [
            np.isin(bins.contig, names.get_indexer(pd.Index(contigs)))
            for contigs in self.model.fitted.non_autosomal.values()
        ]
        yield ~np.any([np.zeros(len(bins.contig), bool), *kinds], axis=0)
        yield from kinds

    def _test(self, bins: Bins, chosen: Mask) -> list[tuple[int, Rows, Array]]:
        """Return each width in bins, with the first bin and the -log10 p of each window."""
        starts, by_width = [], []
        for width in (STEPS * 2**doubling for doubling in range(Tuning.widths)):
            first = bins.window_starts(width)
            first = first[chosen[first]]
            if len(first) < STEPS * Tuning.least_windows:
                break
            usual = bins.means[:, chosen].mean(axis=1, keepdims=True).clip(np.finfo(float).tiny)
            statistic = _statistic(bins.window_means(first, width) / usual)
            variance = self._local_ld.variances(bins.first[first + width // 2], width / len(chosen))
            starts.append(first)
            by_width.append(Windows(width, len(first) / STEPS, statistic, variance))
        found = neg_log10_ps(
            by_width, self.model.genome.workers, is_ld_known=self._local_ld.is_known
        )
        return list(zip((one.width for one in by_width), starts, found, strict=True))

    def _peak(
        self, summit: dict[Any, Any], rows: Rows, scores: Floats, windows: NDArray[np.float16]
    ) -> Peak:
        """Its lead is high both by itself and in the windows around it. It ends at any wide gap."""
        places = self.model.genome.places(rows)
        is_core = (summit["start"] <= places) & (places <= summit["end"])
        lead = np.where(is_core, scores[rows] + windows[rows], -np.inf).argmax()
        usual_gap = max(np.median(np.diff(places[is_core])), 1)
        widest = max(Tuning.widest_gap * usual_gap, self.model.ld_distance)
        stretch = np.cumsum(np.diff(places, prepend=places[0]) > widest)
        is_near = stretch == stretch[lead]
        high = rows[is_core & is_near & (scores[rows] > -math.log10(Tuning.member))]
        members = high[np.argsort(-scores[high], kind="stable")[: Tuning.most_members]]
        extent = places[is_near][0], places[is_near][-1]
        return Peak(rows[lead], np.union1d(members, rows[lead]), extent, summit["strength"])

    def _step(self, narrowest: int, widest: int) -> str:
        sizes = f"{narrowest:,}" + (f" to {widest:,}" if widest > narrowest else "")
        what = "the SNPs' scores" if self._two is None else "differentiation and loss of diversity"
        allowance = ", allowing for local linkage" if self._local_ld.is_known else ""
        return f"Windows: of {sizes} common SNPs, tested for {what}{allowance}."


def _is_used(table: ScoreTable, measures: NDArray[np.uint8], rows: Rows) -> Mask:
    is_common = table.is_scored(rows) & (table.flags[rows] & IS_RARE == 0)
    for side in measures.T:
        is_common &= side[rows] != UNKNOWN
    return is_common


def _values(table: ScoreTable, measures: NDArray[np.uint8], rows: Rows) -> Matrix:
    """Return each SNP's differentiation and then, for two samples, their heterozygosities."""
    if measures.shape[1] == 0:
        return np.minimum(table.score[rows], Tuning.highest_score)[None]
    p, q = measures[rows].T / np.float32(WHOLE)
    return np.array([(p - q) ** 2, p * (1 - p), q * (1 - q)])


def _statistic(relative: Matrix) -> Array:
    differentiation, *diversities = relative
    diversity = np.minimum(*diversities) if diversities else 1
    return np.log(
        (differentiation + Tuning.differentiation_floor) / (diversity + Tuning.diversity_floor)
    )


def _summits(bins: Bins, tested: list[tuple[int, Rows, Array]], n_widths: int) -> pd.DataFrame:
    """Return each peak's best window, from `start` to `end`, and the extent of its shoulders.

    `strength` is -log10 of the number of neutral windows, of any width, expected to be as good.
    """
    parts = []
    for width, starts, neg_log10_p in tested:
        n_tests = n_widths * sum(len(s) for w, s, _ in tested if w == width) / STEPS
        is_high = neg_log10_p > -math.log10(Tuning.shoulder)
        first, strength = starts[is_high], neg_log10_p[is_high] - math.log10(n_tests)
        columns = {"start": bins.first[first], "end": bins.last[first + width - 1]}
        parts.append(pd.DataFrame(columns | {"strength": strength}))
    high = pd.concat(parts, ignore_index=True).sort_values("start", kind="stable")
    peak = high.groupby((high["start"] > high["end"].cummax().shift(fill_value=-1)).cumsum())
    best = high.assign(first=peak["start"].transform("min"), last=peak["end"].transform("max"))
    best = best.loc[peak["strength"].idxmax()].nlargest(Tuning.most_peaks, "strength")
    return best.assign(contig=contig_of(best["start"].to_numpy()))
