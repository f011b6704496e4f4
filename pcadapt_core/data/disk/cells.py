"""Dosages, likelihoods and pools that are never loaded whole. Each sample has a cell at a SNP."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Rows
from pcadapt_core.data.disk.records import DiskData
from pcadapt_core.data.disk.runs import CellRun, by_run
from pcadapt_core.data.dosages import Dosages
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.likelihoods.likelihoods import Likelihoods
from pcadapt_core.data.pools import Measure, Pools, narrowed


class DiskCells(DiskData[CellRun]):
    """`bytes_if_loaded` is what reading and scanning a cell takes, when all are in memory."""

    has_calls = False
    dtype: ClassVar[Any]
    bytes_if_loaded: ClassVar[int]

    def subset(self, rows: Rows, workers: Workers | None = None, *, named: bool = True) -> SnpData:
        cells = np.empty((len(rows), self.n_samples), self.dtype)
        for run, part, own in by_run([run.n_rows for run in self.runs], rows):
            self.runs[run].fetch(own, cells[part])
        return self._in_memory(cells, self.described(rows, named=named))

    @abstractmethod
    def _in_memory(self, cells: NDArray[Any], snps: pd.DataFrame) -> SnpData: ...


class DiskDosages(DiskCells):
    kind, dtype, bytes_if_loaded = Dosages.kind, np.float32, 8

    def _in_memory(self, cells: NDArray[Any], snps: pd.DataFrame) -> Dosages:
        return Dosages(cells, snps, self.samples, self.ploidy, self.source)


class DiskLikelihoods(DiskCells):
    kind, dtype, bytes_if_loaded = Likelihoods.kind, np.uint16, 4

    def _in_memory(self, cells: NDArray[Any], snps: pd.DataFrame) -> Likelihoods:
        return Likelihoods.from_codes(cells, snps, self.samples, self.source)


@dataclass(frozen=True, eq=False, repr=False)
class DiskPools(DiskCells):
    """A cell has the counted reads in its lower half, and the depth in its upper."""

    kind, dtype, bytes_if_loaded = Pools.kind, np.uint32, 16
    has_individuals, unit = False, Pools.unit

    measure: Measure = "reads"
    least_depth: int = 1

    @staticmethod
    def cells(counted: NDArray[Any], depth: NDArray[Any]) -> NDArray[np.uint32]:
        counted, depth = narrowed(counted, depth)
        return np.asarray(depth.astype(np.uint32) << 16 | counted, np.uint32)

    def __post_init__(self) -> None:
        if "population" not in self.samples:
            object.__setattr__(self, "samples", self.samples.assign(population=self.samples["id"]))

    @property
    def has_depths(self) -> bool:
        return self.measure == "reads"

    def _in_memory(self, cells: NDArray[Any], snps: pd.DataFrame) -> Pools:
        counted, depth = cells.astype(np.uint16), (cells >> 16).astype(np.uint16)
        return Pools(
            counted,
            depth,
            snps,
            self.samples,
            self.measure,
            self.ploidy,
            self.least_depth,
            self.source,
        )
