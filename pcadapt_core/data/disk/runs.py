"""Where consecutive records lie in a file, and fetching some of them."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Bytes, Rows
from pcadapt_core.data.disk.files import Store
from pcadapt_core.data.lines import Lines
from pcadapt_core.data.packed import packing
from pcadapt_core.data.packed.bed_rows import from_bed
from pcadapt_core.data.packed.columns import take_columns

# Scattered rows are read together with those between them, in windows of this many bytes.
_WINDOW = 1 << 20


@dataclass(frozen=True)
class CallRun:
    """Packed rows of `n_samples` individuals, of whom the `columns` are wanted, if not all.

    `bed_name` is that of the file, if it has PLINK's codes.
    """

    store: Store
    offset: int
    n_rows: int
    n_samples: int
    ploidy: int
    bed_name: str | None = None
    columns: Rows | None = None

    @property
    def width(self) -> int:
        return packing.row_bytes(self.n_samples, self.ploidy)

    def taking(self, keep: Rows) -> Self:
        return replace(self, columns=keep if self.columns is None else self.columns[keep])

    def fetch(self, rows: Rows, ploidy: int, out: Bytes) -> None:
        """Write the ascending `rows` to `out`, with their dosages multiplied up to `ploidy`."""
        for part, calls in _read_rows(self.store, self.offset, self.width, rows):
            out[part] = self._converted(calls, ploidy)

    def _converted(self, calls: Bytes, ploidy: int) -> Bytes:
        n_samples = self.n_samples
        if self.bed_name is not None:
            from_bed(calls, n_samples, self.bed_name)
        if self.columns is not None:
            calls = take_columns(calls, self.columns, n_samples, self.ploidy)
            n_samples = len(self.columns)
        return packing.rescaled(calls, n_samples, self.ploidy, ploidy)


@dataclass(frozen=True)
class CellRun:
    """Rows of `n_samples` numbers, of which the `columns` are wanted, if not all."""

    store: Store
    offset: int
    n_rows: int
    n_samples: int
    columns: Rows | None = None

    def taking(self, keep: Rows) -> Self:
        return replace(self, columns=keep if self.columns is None else self.columns[keep])

    def fetch(self, rows: Rows, out: NDArray[Any]) -> None:
        """Write the ascending `rows` to `out`, which has their type."""
        for part, data in _read_rows(self.store, self.offset, self.n_samples * out.itemsize, rows):
            cells = data.view(out.dtype)
            out[part] = cells if self.columns is None else cells[:, self.columns]


def _read_rows(store: Store, offset: int, width: int, rows: Rows) -> Iterator[tuple[slice, Bytes]]:
    """Yield parts of the ascending `rows`, with their `width` bytes each."""
    step = max(1, _WINDOW // width)
    cuts = np.searchsorted(rows, np.arange(rows[0], rows[-1] + step + 1, step))
    for start, stop in itertools.pairwise(np.unique(cuts).tolist()):
        some = rows[start:stop]
        first, count = int(some[0]), int(some[-1] - some[0]) + 1
        window = store.read(offset + first * width, count * width).reshape(count, width)
        is_whole = len(some) == count and (np.diff(some) == 1).all()
        yield slice(start, stop), window if is_whole else window[some - first]


@dataclass(frozen=True)
class TextRun:
    """A line for each of `n_rows` records, in `size` bytes."""

    store: Store
    offset: int
    size: int
    n_rows: int

    def lines(self) -> Lines:
        return Lines.of_text(self.store.read(self.offset, self.size))


def by_run(sizes: Sequence[int], rows: Rows) -> Iterator[tuple[int, slice, Rows]]:
    """Yield each run that has some of the ascending `rows`, which those are, and their places."""
    starts = np.append(0, np.cumsum(sizes))
    cuts = np.searchsorted(rows, starts)
    for run in np.flatnonzero(np.diff(cuts)).tolist():
        part = slice(cuts[run], cuts[run + 1])
        yield run, part, rows[part] - starts[run]


def fetch_lines(runs: Sequence[TextRun], rows: Rows) -> Lines:
    """Return the lines of the ascending `rows`."""
    parts = by_run([run.n_rows for run in runs], rows)
    return Lines.joined([runs[run].lines().take(own) for run, _, own in parts])
