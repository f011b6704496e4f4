"""`snps.tsv` from a table of scores. For a whole genome it is only ever made in parts."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Rows
from pcadapt_core.common.progress import long_step
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.lines import Lines
from pcadapt_core.data.tables import contig_codes
from pcadapt_core.evidence.table import ScoreTable
from pcadapt_core.formats.tables.tsv import LONG_BLOCK, spelt, write_spelt
from pcadapt_core.scanning.every_snp import EverySnp, PValues

# The best SNPs are all shown. Of the next, as many again, every second is; then every fourth of
# twice as many, and so on. That fills a Manhattan plot evenly.
_BEST = 16_000
_PEAKS, _NEIGHBOURS = 200, 60


class ScoredSnps(EverySnp):
    """`names` are those of the method's columns."""

    def __init__(
        self, data: SnpData, scores: ScoreTable, names: Sequence[str], workers: Workers
    ) -> None:
        self.data, self.scores, self._names, self.workers = data, scores, names, workers

    def table(self, rows: Rows) -> pd.DataFrame:
        """Return the ascending `rows` as `ScanResult.snps` has them."""
        table = pd.DataFrame(self._columns(rows, self.data.id_column(rows)), index=rows)
        return table.astype({"flags": "string"}) if "flags" in table else table

    def shown_rows(self, top: int, fdr: float, leads: Rows) -> Rows:
        """Return rows that include the `top` best, all with q below `fdr`, and the contigs' ends.

        The neighbours of the best outliers are added, starting with the regions' `leads`.
        """
        scores, p_values = self.scores, self.p_values
        ranks = max(_BEST, top) * 2 ** np.arange(32, -1, -1)
        # Ranks are known only here and there, so the next one beyond each is taken.
        known = np.searchsorted(-p_values.ranks, -ranks, "right") - 1
        floors = np.where(known < 0, -np.inf, p_values.neg_log10_p[known]).astype(np.float32)
        contigs = contig_codes(self.data.snps)

        def chosen(part: slice) -> Rows:
            rows = part.start + np.flatnonzero(scores.is_scored(part))
            tiers = len(floors) - np.searchsorted(floors, scores.score[rows], "right")
            is_end = np.diff(contigs[rows], prepend=-1, append=-1) != 0
            is_end &= np.count_nonzero(is_end) < _BEST
            return rows[(rows & ((1 << tiers) - 1) == 0) | is_end[1:] | is_end[:-1]]

        outliers = scores.below(fdr)
        best = outliers[np.argsort(-scores.score[outliers], kind="stable")[:_PEAKS]]
        near = np.add.outer(
            np.append(leads, best)[:_PEAKS], np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1)
        )
        near = near[(near >= 0) & (near < self.data.n_snps)]
        return np.unique(
            np.concatenate(
                [outliers, scores.clumped, near, *self.workers.map(chosen, scores.parts())]
            )
        )

    def status_counts(self) -> dict[str, int]:
        return self.scores.counts

    def tested(self) -> pd.DataFrame:
        places = self.data.snps[["chrom", "pos"]][self.scores.is_scored(slice(None))]
        return places.astype({"pos": np.int64})

    def tested_blocks(self) -> Iterator[pd.DataFrame]:
        for part in self.scores.parts():
            yield self.table(part.start + np.flatnonzero(self.scores.is_scored(part)))

    def tested_by_contig(self) -> "pd.Series[int]":
        contigs, names = contig_codes(self.data.snps), self.data.snps["chrom"].cat.categories
        counts = np.zeros(len(names), int)
        for part in self.scores.parts():
            counts += np.bincount(contigs[part][self.scores.is_scored(part)], None, len(counts))
        return pd.Series(counts, names, int).sort_values(ascending=False)

    @cached_property
    def p_values(self) -> PValues:
        return PValues.of(self.scores.ascending())

    def repeated(self, ids: "pd.Series[str]") -> list[str]:
        if not (wanted := set(ids) - {".", ""}):
            return []
        from pcadapt_core.data.id_sieve import IdSieve  # It loads Numba.

        sieve, seen = IdSieve(Lines.of_cells(wanted)), Counter[str]()
        for found in self.workers.map(
            lambda rows: sieve.caught(self.data.ids(rows)), self._blocks()
        ):
            seen.update(found.tolist())
        return [name for name in wanted if seen[name] > 1]

    def write(self, path: Path) -> str:
        def spell(rows: Rows) -> tuple[int, memoryview]:
            return rows[-1] + 1, spelt(self._columns(rows, self.data.ids(rows)))

        def blocks() -> Iterator[memoryview]:
            with long_step(f"Writing {path.name}") as tell:
                for done, block in self.workers.map(spell, self._blocks()):
                    tell(done / self.data.n_snps)
                    yield block

        return write_spelt(self._columns(np.arange(0), None), blocks(), path)

    def _blocks(self) -> Iterator[Rows]:
        size = self.data.n_snps
        return (np.arange(at, min(at + LONG_BLOCK, size)) for at in range(0, size, LONG_BLOCK))

    def _columns(self, rows: Rows, ids: Any) -> dict[str, Any]:
        snps = self.data.snps
        positions = snps["pos"].to_numpy()[rows].astype(np.int64)
        places = {"chrom": snps["chrom"].array[rows], "pos": positions}
        return {"record": rows + 1, **places, "id": ids} | self.scores.columns(rows, self._names)
