"""The table of a whole genome's SNPs, which is made a block at a time and never held whole."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.progress import long_step
from pcadapt_core.data.interface import Rows, SnpData
from pcadapt_core.data.lines import Lines
from pcadapt_core.formats.tables.tsv import LONG_BLOCK, spelt, write_spelt
from pcadapt_core.methods.streaming.scores import GenomeScores
from pcadapt_core.results.every_snp import EverySnp, PValues
from pcadapt_core.results.sieve import IdSieve


class GenomeSnps(EverySnp):
    """`names` are those of the method's columns."""

    def __init__(
        self, data: SnpData, scores: GenomeScores, names: Sequence[str], workers: Workers
    ) -> None:
        self.data, self.scores, self._names, self.workers = data, scores, names, workers

    def table(self, rows: Rows) -> pd.DataFrame:
        """Return the ascending `rows` as `ScanResult.snps` has them."""
        table = pd.DataFrame(self._columns(rows, self.data.id_column(rows)), index=rows)
        return table.astype({"flags": "string"}) if "flags" in table else table

    def tested(self) -> pd.DataFrame:
        return self.data.snps[["chrom", "pos"]][self.scores.is_scored(slice(None))]

    def tested_blocks(self) -> Iterator[pd.DataFrame]:
        for part in self.scores.parts():
            yield self.table(part.start + np.flatnonzero(self.scores.is_scored(part)))

    def tested_by_contig(self) -> "pd.Series[int]":
        contigs = pd.Categorical(self.data.snps["chrom"])
        counts = np.zeros(len(contigs.categories), int)
        for part in self.scores.parts():
            counts += np.bincount(
                contigs.codes[part][self.scores.is_scored(part)], None, len(counts)
            )
        return pd.Series(counts, contigs.categories, int).sort_values(ascending=False)

    @cached_property
    def p_values(self) -> PValues:
        return PValues.of(self.scores.ascending(weighted=False))

    def repeated(self, ids: "pd.Series[str]") -> list[str]:
        if not (wanted := set(ids) - {".", ""}):
            return []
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
        places = {"chrom": snps["chrom"].array[rows], "pos": snps["pos"].to_numpy()[rows]}
        return {"record": rows + 1, **places, "id": ids} | self.scores.columns(rows, self._names)
