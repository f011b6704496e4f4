"""What the tables and figures need to know of all the SNPs, of which a result may hold a part."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.formats.tables.tsv import write_tsv

_BINS, _QUANTILES = 40, 10_000


@dataclass(frozen=True)
class PValues:
    """The `counts` of p-values in equal bins, and the -log10 p at some `ranks`, best last."""

    counts: NDArray[np.intp]
    ranks: NDArray[np.intp]
    neg_log10_p: NDArray[np.float64]

    @classmethod
    def of(cls, ascending: NDArray[Any]) -> Self:
        total = len(ascending)
        edges = (-np.log10(np.arange(1, _BINS) / _BINS)).astype(ascending.dtype)
        counts = np.diff([0, *(total - np.searchsorted(ascending, edges, "right")), total])
        ranks = np.unique(np.geomspace(1, total, _QUANTILES).round().astype(np.intp))[::-1]
        return cls(counts, ranks, ascending[total - ranks].astype(float))

    @property
    def expected(self) -> NDArray[np.float64]:
        """What uniform p-values would give at those ranks."""
        return -np.log10((self.ranks - 0.5) / self.ranks[0])


class EverySnp:
    """For a table that has a row for each record."""

    def __init__(self, snps: pd.DataFrame) -> None:
        self._snps = snps

    def status_counts(self) -> dict[str, int]:
        counts = self._snps["status"].value_counts()
        return {str(status): int(count) for status, count in counts.items() if count}

    def tested(self) -> pd.DataFrame:
        """Return at least `chrom` and `pos` of the SNPs with a score, indexed by their rows."""
        return self._snps[self._snps["score"].notna()]

    def tested_blocks(self) -> Iterator[pd.DataFrame]:
        """As `tested`, also with `record` and `id`, a part at a time."""
        yield self.tested()

    def tested_by_contig(self) -> "pd.Series[int]":
        return self._snps["chrom"][self._snps["score"].notna()].value_counts()

    @cached_property
    def p_values(self) -> PValues:
        return PValues.of(np.sort(self._snps["neg_log10_p"].dropna().to_numpy()))

    def repeated(self, ids: "pd.Series[str]") -> list[str]:
        """Return those of these ids that several records have."""
        same = self._snps["id"][self._snps["id"].isin(ids)]
        return list(same[same.duplicated()])

    def write(self, path: Path) -> str | None:
        """Write the whole table. Returns its SHA-256, if that is known without reading it."""
        write_tsv(self._snps, path)
        return None


class Outline(EverySnp):
    """Only what the figures ask of all SNPs, which is little enough to send to another process."""

    def __init__(self, snps: EverySnp, *, has_p_values: bool) -> None:
        self._by_contig = snps.tested_by_contig()
        if has_p_values:
            self.p_values = snps.p_values

    def tested_by_contig(self) -> "pd.Series[int]":
        return self._by_contig
