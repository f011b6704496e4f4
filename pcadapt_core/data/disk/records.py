"""What all data on disk share: a slim table of SNPs, with ids and alleles that are fetched."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, Self, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.types import union_categoricals

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Rows
from pcadapt_core.data.counts import SnpCounts
from pcadapt_core.data.disk.runs import CallRun, CellRun, TextRun, fetch_lines
from pcadapt_core.data.interface import SnpData, block_slices
from pcadapt_core.data.lines import Lines
from pcadapt_core.data.matrix import CentredMatrix

Run = TypeVar("Run", CallRun, CellRun)


@dataclass(frozen=True, eq=False, repr=False)
class DiskData(SnpData, Generic[Run]):
    """Only `chrom`, `pos` and `status` are in `snps`; `described` fetches the other columns.

    `pos` has 32 bits there if they are enough. A line of `allele_runs` has the counted
    allele, a tab, and the other.
    """

    runs: tuple[Run, ...]
    id_runs: tuple[TextRun, ...]
    allele_runs: tuple[TextRun, ...]
    snps: pd.DataFrame
    samples: pd.DataFrame
    ploidy: int = 2
    source: dict[str, Any] = field(default_factory=dict)

    def joined(self, others: Sequence[Self], ploidy: int) -> Self:
        """Add the records of `others` on the same samples. Together they have this `ploidy`."""
        parts: list[DiskData[Any]] = [self, *others]
        columns = {
            "chrom": union_categoricals([part.snps["chrom"] for part in parts]),
            "pos": np.concatenate([part.snps["pos"].to_numpy() for part in parts]),
            "status": union_categoricals([part.snps["status"] for part in parts]),
        }
        return replace(
            self,
            runs=tuple(run for part in parts for run in part.runs),
            id_runs=tuple(run for part in parts for run in part.id_runs),
            allele_runs=tuple(run for part in parts for run in part.allele_runs),
            snps=pd.DataFrame(columns, copy=False),
            ploidy=ploidy,
        )

    def loaded(self) -> SnpData:
        return self.subset(np.arange(self.n_snps))

    def described(self, rows: Rows, *, named: bool = True) -> pd.DataFrame:
        table = super().described(rows).astype({"pos": np.int64})
        if not named:
            return table
        codes, pairs = pd.factorize(np.array(fetch_lines(self.allele_runs, rows).tolist(), object))
        table = table.assign(id=self.id_column(rows))
        for side, name in enumerate(("counted", "other")):
            own, alleles = pd.factorize(
                np.array([pair.split("\t")[side] for pair in pairs], object)
            )
            table[name] = pd.Categorical.from_codes(own[codes], pd.Index(alleles, dtype=str))
        return table[["chrom", "pos", "id", "counted", "other", "status"]]

    def id_column(self, rows: Rows) -> Any:
        return pd.Series(self.ids(rows).tolist(), dtype=str).array

    def ids(self, rows: Rows) -> Lines:
        return fetch_lines(self.id_runs, rows)

    def dosages(self, rows: Rows | slice = slice(None)) -> NDArray[Any]:
        wanted = np.arange(*rows.indices(self.n_snps)) if isinstance(rows, slice) else rows
        ascending, places = np.unique(wanted, return_inverse=True)
        return self.subset(ascending, named=False).dosages(places)

    def centred(self, rows: Rows, *, scale: bool, workers: Workers) -> CentredMatrix:
        return self.loaded().centred(rows, scale=scale, workers=workers)

    def take_samples(self, keep: NDArray[np.intp]) -> Self:
        runs = tuple(run.taking(keep) for run in self.runs)
        return replace(self, runs=runs, samples=self.samples.iloc[keep].reset_index(drop=True))

    def counts(self, rows: Rows | None = None) -> SnpCounts:
        """The `rows` must ascend."""
        rows = np.arange(self.n_snps) if rows is None else rows
        return self._to_count(rows).counts()

    def sample_missing(self, rows: Rows) -> NDArray[np.int64]:
        missing = np.zeros(self.n_samples, np.int64)
        for block in block_slices(len(rows), self.n_samples // (4 if self.has_calls else 1)):
            part = self._to_count(rows[block])
            missing += part.sample_missing(np.arange(part.n_snps))
        return missing

    def _to_count(self, rows: Rows) -> SnpData:
        """A part of large data is fetched as a chunk, so that it does not pass for small."""
        return self.subset(rows, named=False) if self.is_small else self.chunk(rows, named=False)
