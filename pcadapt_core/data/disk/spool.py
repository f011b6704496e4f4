"""Where a reader puts its records, batch by batch, so that it never holds them all."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Bytes
from pcadapt_core.common.messages import InputError
from pcadapt_core.data.disk.files import NamedFile, Store
from pcadapt_core.data.disk.genotypes import DiskGenotypes
from pcadapt_core.data.disk.runs import CallRun, TextRun
from pcadapt_core.data.lines import as_lines
from pcadapt_core.data.packed import packing
from pcadapt_core.data.packed.assembly import common_ploidy
from pcadapt_core.data.packed.memory import require_memory
from pcadapt_core.data.tables import OK

# Batches wait until they have this many records, since each run of them is fetched on its own.
_RUN_ROWS, _RUN_BYTES = 1 << 14, 1 << 23

Runs = tuple[TextRun, ...]
Repeats = list[tuple[str, int]]
"""A column as its values, each with the number of rows in a row that have it."""


@dataclass(frozen=True)
class SnpBatch:
    """Consecutive rows of a SNP table. `ids` and `alleles` are lines, as `DiskData` keeps."""

    chrom: Repeats
    pos: NDArray[np.int64]
    status: Repeats
    ids: bytes
    alleles: bytes

    @classmethod
    def of(
        cls,
        *,
        chrom: Sequence[str],
        pos: Sequence[int],
        id: Sequence[str],
        counted: Sequence[str],
        other: Sequence[str],
        status: Sequence[str] | None = None,
    ) -> Self:
        alleles = as_lines(map("\t".join, zip(counted, other, strict=True)))
        statuses = [(OK, len(pos))] if status is None else _repeats(status)
        return cls(_repeats(chrom), np.array(pos, np.int64), statuses, as_lines(id), alleles)


@dataclass(frozen=True)
class CallBatch:
    packed: Bytes
    ploidy: int

    @classmethod
    def of(cls, dosages: NDArray[np.int8], ploidy: int) -> Self:
        return cls(packing.pack(dosages, ploidy), ploidy)


class _Categories:
    """A categorical column that grows."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}
        self._codes: list[NDArray[np.signedinteger]] = []

    def extend(self, repeats: Repeats) -> None:
        codes = [self._numbers.setdefault(name, len(self._numbers)) for name, _ in repeats]
        smallest = np.min_scalar_type(-len(self._numbers) - 1)
        self._codes.append(np.repeat(np.array(codes, smallest), [count for _, count in repeats]))

    def column(self) -> "pd.Categorical[str]":
        names = pd.Index(list(self._numbers), dtype=str)
        return pd.Categorical.from_codes(np.concatenate(self._codes), names, validate=False)


class Spool:
    """The records of the input `path`, on their way into a `store`."""

    def __init__(self, path: Path, samples: pd.DataFrame, store: Store, memory_gb: float) -> None:
        self._path, self._samples, self._store, self._memory_gb = path, samples, store, memory_gb
        self.n_snps, self._ploidy = 0, 1
        self._chrom, self._status = _Categories(), _Categories()
        self._pos: NDArray[np.signedinteger] = np.empty(0, np.int32)
        self._snps: list[SnpBatch] = []
        self._calls: list[CallBatch] = []
        self._rows_waiting = self._bytes_waiting = 0
        self._call_runs: list[CallRun] = []
        self._id_runs: list[TextRun] = []
        self._allele_runs: list[TextRun] = []
        self.require_memory(1)

    def require_memory(self, n_snps: int, ploidy: int = 1) -> None:
        size = (len(self._samples), n_snps, ploidy)
        require_memory(*size, self._memory_gb, streamed=self._store.on_disk)

    def add(self, snps: SnpBatch, calls: CallBatch | None, share_read: float = 1) -> None:
        """Add records that end `share_read` of the way through the input."""
        start, self.n_snps = self.n_snps, self.n_snps + len(snps.pos)
        if calls is not None:
            self._ploidy = common_ploidy(self._path, (self._ploidy, calls.ploidy))
            self._calls.append(calls)
            self._bytes_waiting += calls.packed.size
        self.require_memory(round(self.n_snps / share_read), self._ploidy)
        self._chrom.extend(snps.chrom)
        self._status.extend(snps.status)
        if (snps.pos != snps.pos.astype(self._pos.dtype)).any():
            self._pos = self._pos.astype(np.int64)
        if self.n_snps > len(self._pos):
            # The allocator moves a large block by its pages, and copies nothing.
            self._pos.resize(self.n_snps + self.n_snps // 8, refcheck=False)
        self._pos[start : self.n_snps] = snps.pos
        self._snps.append(snps)
        self._rows_waiting += len(snps.pos)
        if self._rows_waiting >= _RUN_ROWS or self._bytes_waiting >= _RUN_BYTES:
            self._flush()

    def calls_lie_in_bed(self, bed: Path, offset: int) -> None:
        """Say that the calls of all the records are there already, and need no copy."""
        size = (self.n_snps, len(self._samples))
        self._call_runs, self._ploidy = [CallRun(NamedFile(bed), offset, *size, 2, str(bed))], 2

    def finish(self, source: dict[str, Any]) -> DiskGenotypes:
        described = self.described()
        return DiskGenotypes(tuple(self._call_runs), *described, self._ploidy, source)

    def described(self) -> tuple[Runs, Runs, pd.DataFrame, pd.DataFrame]:
        """Return the ids, the alleles, and the tables of SNPs and of samples."""
        if not self.n_snps:
            raise InputError(f"{self._path} has no SNPs")
        self._flush()
        self._pos.resize(self.n_snps, refcheck=False)
        columns = {"chrom": self._chrom.column(), "pos": self._pos, "status": self._status.column()}
        snps = pd.DataFrame(columns, copy=False)
        return tuple(self._id_runs), tuple(self._allele_runs), snps, self._samples

    def _flush(self) -> None:
        for ploidy, batches in itertools.groupby(self._calls, lambda batch: batch.ploidy):
            packed = np.concatenate([batch.packed for batch in batches])
            offset = self._store.append(packed)
            self._call_runs.append(
                CallRun(self._store, offset, len(packed), len(self._samples), ploidy)
            )
        if self._rows_waiting:
            self._id_runs.append(self._text_run(batch.ids for batch in self._snps))
            self._allele_runs.append(self._text_run(batch.alleles for batch in self._snps))
        self._snps, self._calls, self._rows_waiting, self._bytes_waiting = [], [], 0, 0

    def _text_run(self, pieces: Iterable[bytes]) -> TextRun:
        text = b"".join(pieces)
        return TextRun(self._store, self._store.append(text), len(text), self._rows_waiting)


def _repeats(values: Sequence[str]) -> Repeats:
    return [(value, len(list(rows))) for value, rows in itertools.groupby(values)]
