"""From outlying SNPs and peaks of windows to independent signals, and the error rate of those."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core.common.arrays import Index, Rows
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.tables import OK
from pcadapt_core.evidence.interface import Peak
from pcadapt_core.evidence.table import ScoreTable
from pcadapt_core.model.interface import Chunk, Model
from pcadapt_core.model.ld import places_of
from pcadapt_core.model.options import FindOptions
from pcadapt_core.stats.qvalues import benjamini_hochberg

N_PEAKS = 20

NamedPeak = tuple[str, Peak]
"""With the name of the test that found it."""


@dataclass(frozen=True)
class Tuning:
    clumped_fdr: float = tuned(0.25, "SNPs are clumped up to this q-value, for looser cuts to use")
    most_expected: float = tuned(5.0, "and peaks of windows that chance gives less often than this")
    best_share: float = tuned(0.005, "peaks that are not called are made of this share of the SNPs")
    runners_up: tuple[int, int] = tuned((60, 600), "but of at least and at most so many")
    depth: float = tuned(1.0, "and span those whose -log10 p is within this of their lead's")


class Signals:
    """The candidates of a scan, and the clumps that they make.

    A table of candidates has a row for each SNP, best first. It has its `record`, its `index` in
    the chunk, its `score` and `qvalue`, and the `clump`, from 1, with that one's `evidence`.
    """

    def __init__(
        self, table: ScoreTable, peaks: list[NamedPeak], options: FindOptions, *, has_ld: bool
    ) -> None:
        self._table, self._options = table, options
        self._clumped_fdr = max(options.region_fdr, Tuning.clumped_fdr)
        self._outliers = table.below(self._clumped_fdr)
        self._best = np.union1d(
            self._outliers,
            table.best(int(np.clip(Tuning.best_share * table.counts[OK], *Tuning.runners_up))),
        )
        if not has_ld:
            # Unlinked SNPs that are significant by themselves owe nothing to their neighbours.
            sure = math.log10(table.counts[OK] / options.region_fdr)
            peaks = [one for one in peaks if table.weighted(np.array([one[1].lead]))[0] < sure]
        peaks = sorted(peaks, key=lambda named: -named[1].strength)
        least = -math.log10(Tuning.most_expected)
        self._likely = [named for named in peaks if named[1].strength > least]
        self._peaks = peaks[: max(N_PEAKS, len(self._likely))]

    @property
    def records(self) -> Rows:
        """All that may be clumped."""
        return _with_members(self._best, self._peaks)

    def call_regions(self, model: Model, chunk: Chunk) -> pd.DataFrame:
        """Give the table its regions, and return the candidates that lie in one."""
        snps = self._candidates(model, chunk, self._outliers, self._likely)
        is_called = snps["qvalue"] < self._options.region_fdr
        self._table.set_clumped(snps.assign(region=snps["clump"].where(is_called, 0)))
        return snps[is_called]

    def runners_up(self, model: Model, chunk: Chunk, called: pd.DataFrame) -> pd.DataFrame:
        """Return the candidates of the best clumps that hold none of those that were `called`."""
        if (wanted := N_PEAKS - called["clump"].nunique()) <= 0:
            return called[:0]
        snps = self._candidates(model, chunk, self._best, self._peaks)
        snps = snps[~snps["clump"].isin(snps["clump"][snps["record"].isin(called["record"])])]
        snps = snps[snps["clump"].isin(snps["clump"].unique()[:wanted])]
        is_high = snps["score"] > snps.groupby("clump")["score"].transform("max") - Tuning.depth
        snps = snps[is_high | snps["record"].isin(_with_members(self._best[:0], self._peaks))]
        # They were not called, though among all these clumps one might have been.
        return snps.assign(qvalue=snps["qvalue"].clip(lower=self._options.region_fdr))

    def _candidates(
        self, model: Model, chunk: Chunk, outliers: Rows, peaks: list[NamedPeak]
    ) -> pd.DataFrame:
        """A clump has its lead's q-value among the leads alone, out of all the tests.

        That bounds the share of false regions, however many SNPs each holds (Brzyski et al. 2017).
        No SNP has a lower q-value than its clump, and the members of a peak have that very one.
        """
        table, n_tests = self._table, self._table.counts[OK]
        records = _with_members(outliers, peaks)
        # For each test, -log10 of p over its weight. A peak counts as a SNP that is as rare.
        alone = pd.Series(table.weighted(records).astype(float), records)
        by_test = _by_label(table, alone)
        own_qvalue = pd.Series(table.unclumped_qvalues(records), records)
        for name, peak in peaks:
            by_test.loc[peak.lead, name] = peak.strength + math.log10(n_tests * table.shares[name])
            own_qvalue[peak.members] = 0
        strength = by_test.max(axis=1).clip(lower=alone).sort_values(ascending=False, kind="stable")
        records = strength.index.to_numpy()
        index = np.searchsorted(chunk.records, records)
        lead = np.arange(len(index))
        if self._options.clumping and len(index):
            lead = _clump(model, chunk, index, _shoulders(chunk, index, peaks))
        leads, clump = np.unique(lead, return_inverse=True)
        of_clumps = benjamini_hochberg(strength.to_numpy()[leads], n_tests)
        evidence = self._evidence(by_test.loc[records].groupby(clump).max(), of_clumps)
        return pd.DataFrame(
            {
                "record": records,
                "index": index,
                "score": table.score[records] + (strength - alone)[records].to_numpy(),
                "qvalue": np.maximum(own_qvalue[records].to_numpy(), of_clumps[clump]),
                "clump": clump + 1,
                "evidence": evidence[clump],
            }
        )

    def _evidence(self, by_test: pd.DataFrame, qvalues: np.ndarray) -> np.ndarray:
        """Name the tests that would have called each clump by themselves, or else its best."""
        fdr = self._options.region_fdr
        n_called = max(int((qvalues < fdr).sum()), 1)
        enough = by_test.max(axis=1).clip(upper=math.log10(self._table.counts[OK] / n_called / fdr))
        passed = by_test.ge(enough, axis=0).to_numpy()
        return np.array([",".join(by_test.columns[row]) for row in passed], object)


def _by_label(table: ScoreTable, joined: "pd.Series[float]") -> pd.DataFrame:
    """Return what each test of single SNPs would give by itself, with its share of the weight."""
    records, parts = joined.index.to_numpy(), dict[str, Any]()
    weighted = joined - table.score[records] - math.log10(len(table.tests))
    for name, label in table.labels.items():
        parts[label] = np.fmax(parts.get(label, -np.inf), weighted + table.tests[name][records])
    return pd.DataFrame(parts) if len(table.tests) > 1 else joined.to_frame(*parts)


def _with_members(records: Rows, peaks: list[NamedPeak]) -> Rows:
    return np.unique(np.concatenate([records, *(peak.members for _, peak in peaks)]))


def _shoulders(chunk: Chunk, snps: Index, peaks: list[NamedPeak]) -> list[Index]:
    """For each peak, return the places among the `snps` of those that lie on it."""
    places = places_of(chunk.data)[snps]
    extents = (peak.extent for _, peak in peaks)
    return [np.flatnonzero((first <= places) & (places <= last)) for first, last in extents]


def _clump(model: Model, chunk: Chunk, snps: Index, together: list[Index]) -> Index:
    """For each of the `snps`, which come best first, return its lead's place among them.

    A lead takes its whole run, and the runs of the SNPs that it is linked with.
    """
    run, pairs = model.linked(chunk, snps, together)
    lead_of_run = np.full(len(snps), -1)
    for place in np.sort(np.unique(run, return_index=True)[1]):
        if lead_of_run[run[place]] >= 0:
            continue
        lead_of_run[run[place]] = place
        if place < pairs.shape[0]:
            joined = run[pairs.indices[pairs.indptr[place] : pairs.indptr[place + 1]]]
            lead_of_run[joined[lead_of_run[joined] < 0]] = place
    return lead_of_run[run]
