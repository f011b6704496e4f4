"""The products with Y by one look-up per six calls, for a large matrix that is multiplied often.

It works as `lookup` does, with larger tables. A *word* is four numbers, each of six dosages in base
3. There a missing call counts as 0, and a list of them corrects the sums, so they must be few.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled, inlined
from pcadapt_core._native.vector import aligned_zeros, load_like, store
from pcadapt_core.common.arrays import Bytes, Floats, Index, Matrix
from pcadapt_core.data.matrix import CentredMatrix, RearrangedMatrix
from pcadapt_core.data.packed.lookup import Size, triple_sum
from pcadapt_core.data.packed.packing import BYTE_CODES, MISSING

Tiles = NDArray[np.uint16]

_NUMBERS, _WORD_BYTES, _WORD_SAMPLES = 4, 6, 24
# A table has the entry `high * _HALF + low`, for the dosages of the later and the earlier three.
_HALF = 27
_TABLE = _HALF * _HALF + 3
# The numbers are stored times this, so that the processor scales them to an address for free.
_SCALE = 4
# The running sums of so many SNPs fit the second-level cache.
_BLOCK = 16384
_TWELVE_BITS = np.hstack([np.tile(BYTE_CODES, (16, 1)), BYTE_CODES[:16, :2].repeat(256, axis=0)])
_NUMBER_OF = (_SCALE * (_TWELVE_BITS % MISSING) @ 3 ** np.arange(6)).astype(np.uint16)


class SixesMatrix(RearrangedMatrix):
    """Y for haploid or diploid calls."""

    def __init__(self, like: CentredMatrix, calls: Bytes, recodings: Bytes) -> None:
        """`recodings[is last byte, flipped]` turn the `calls` to count the allele that Y does."""
        super().__init__(like)
        n_words = -(-self.n_samples // _WORD_SAMPLES)
        self._tiles = np.zeros((n_words, self.n_columns, _NUMBERS), np.uint16)
        gaps = np.where(self.rows >= 0, self.n_samples - self.called, 0)
        self._gap_starts = np.append(0, np.cumsum(gaps))
        self._gaps = np.empty(self._gap_starts[-1], np.int32)
        inputs = (calls, self.rows, recodings, self.flipped.view(np.uint8), _NUMBER_OF)
        self.workers.run(_arrange, self.n_columns, self._tiles.nbytes, *inputs, *self._arrays())

    def release(self) -> None:
        del self._tiles, self._gaps

    def project(self, U: Matrix, out: Floats | None = None) -> Floats:
        out = aligned_zeros(U.shape[1], self.n_columns) if out is None else out
        for group, lanes in _groups(U.shape[1]):
            part = U[:, group]
            columns = aligned_zeros(len(self._tiles) * _WORD_SAMPLES, len(lanes))
            columns[: self.n_samples, : part.shape[1]] = part
            centring = (part.sum(axis=0).astype(np.float32), self.means, self.weights)
            inputs = (*self._arrays(), columns, lanes, *centring, out[group])
            self.workers.run(_project, self.n_columns, self._tiles.size, *inputs)
        return out

    def combine(self, V: Floats) -> Matrix:
        result = np.empty((self.n_samples, len(V)))
        n_blocks, n_words = -(-self.n_columns // _BLOCK), len(self._tiles)
        for group, lanes in _groups(len(V)):
            size = len(V[group])
            sums = aligned_zeros(2, n_blocks, n_words * _WORD_SAMPLES, len(lanes))
            centres = np.empty((n_blocks, size))
            inputs = (*self._arrays(), V[group], lanes, self.means, self.weights, *sums, centres)
            self.workers.run(_combine, n_blocks * n_words, self._tiles.size, *inputs)
            whole = sums.sum(axis=(0, 1), dtype=float)
            result[:, group] = whole[: self.n_samples, :size] - centres.sum(axis=0)
        return result

    def _arrays(self) -> tuple[Tiles, Index, NDArray[np.int32]]:
        return self._tiles, self._gap_starts, self._gaps


def _groups(n_vectors: int) -> Iterator[tuple[slice, Size]]:
    """Split vectors into the groups that one pass takes, each with a tuple as long as its lanes."""
    for first in range(0, n_vectors, 8):
        yield slice(first, first + 8), (0,) * (8 if n_vectors - first > 4 else 4)


@compiled
def _arrange(
    start: int,
    stop: int,
    calls: Bytes,
    rows: Index,
    recodings: Bytes,
    flipped: Bytes,
    number_of: Tiles,
    tiles: Tiles,
    gap_starts: Index,
    gaps: NDArray[np.int32],
) -> None:
    """Copy the `rows` into zeroed tiles, and list who has no call; skip negative rows."""
    width, row = calls.shape[1], np.zeros(len(tiles) * _WORD_BYTES, np.uint8)
    for snp in range(start, stop):
        if rows[snp] < 0:
            continue
        gap = gap_starts[snp]
        for column in range(width):
            byte = recodings[int(column == width - 1), flipped[snp], calls[rows[snp], column]]
            row[column] = byte
            for call in range(4 if byte & byte >> 1 & 0b01010101 else 0):
                if byte >> 2 * call & 3 == MISSING:
                    gaps[gap], gap = 4 * column + call, gap + 1
        for word in range(len(tiles)):
            for half in range(2):
                at = word * _WORD_BYTES + 3 * half
                bits = row[at] | row[at + 1] << 8 | row[at + 2] << 16
                tiles[word, snp, 2 * half] = number_of[bits & 0xFFF]
                tiles[word, snp, 2 * half + 1] = number_of[bits >> 12]


@inlined
def _entry(table: int, number: int, lanes: Size) -> int:
    return table * _TABLE * len(lanes) + number * (len(lanes) // _SCALE)


@inlined
def _fill_tables(tables: Floats, halves: Floats, columns: Floats, word: int, lanes: Size) -> None:
    """Tabulate each number's contribution as the sum of those of its two halves."""
    width = len(lanes)
    for table in range(_NUMBERS):
        for half in range(2):
            at = (word * _WORD_SAMPLES + 6 * table + 3 * half) * width
            for value in range(_HALF):
                three = load_like(columns, at, lanes) * (value % 3)
                three += load_like(columns, at + width, lanes) * (value // 3 % 3)
                three += load_like(columns, at + 2 * width, lanes) * (value // 9)
                store(halves, (half * _HALF + value) * width, three)
        for high in range(_HALF):
            upper = load_like(halves, (_HALF + high) * width, lanes)
            for low in range(_HALF):
                entry = upper + load_like(halves, low * width, lanes)
                store(tables, _entry(table, _SCALE * (high * _HALF + low), lanes), entry)


@inlined
def _fold_tables(tables: Floats, halves: Floats, out: Floats, sample: int, lanes: Size) -> None:
    """Turn the sums per number into sums per individual, from `sample` on; empty the tables."""
    width = len(lanes)
    for table in range(_NUMBERS):
        halves[:] = 0
        zero = load_like(halves, 0, lanes)
        for high in range(_HALF):
            upper = zero
            for low in range(_HALF):
                at = _entry(table, _SCALE * (high * _HALF + low), lanes)
                entry = load_like(tables, at, lanes)
                store(tables, at, zero)
                store(halves, low * width, load_like(halves, low * width, lanes) + entry)
                upper += entry
            store(halves, (_HALF + high) * width, upper)
        for half in range(2):
            first = second = third = zero
            for value in range(_HALF):
                three = load_like(halves, (half * _HALF + value) * width, lanes)
                first += three * (value % 3)
                second += three * (value // 3 % 3)
                third += three * (value // 9)
            at = (sample + 6 * table + 3 * half) * width
            store(out, at, first)
            store(out, at + width, second)
            store(out, at + 2 * width, third)


@compiled
def _project(
    start: int,
    stop: int,
    tiles: Tiles,
    gap_starts: Index,
    gaps: NDArray[np.int32],
    columns: Floats,
    lanes: Size,
    totals: Floats,
    means: Floats,
    weights: Floats,
    out: Floats,
) -> None:
    width = len(lanes)
    tables = np.empty(_NUMBERS * _TABLE * width, np.float32)
    halves = np.empty(2 * _HALF * width, np.float32)
    size = -((start - stop) // -((start - stop) // _BLOCK))
    for first in range(start, stop, size):
        count = min(size, stop - first)
        mean, weight = means[first : first + count], weights[first : first + count]
        sums = np.zeros((count, width), np.float32)
        for snp in range(count if len(gaps) else 0):
            absent = load_like(sums, snp * width, lanes)
            for gap in gaps[gap_starts[first + snp] : gap_starts[first + snp + 1]]:
                absent += load_like(columns, gap * width, lanes)
            store(sums, snp * width, absent * mean[snp])
        for word in range(len(tiles)):
            _fill_tables(tables, halves, columns, word, lanes)
            run = tiles[word, first : first + count].reshape(-1)
            for snp in range(count):
                running = load_like(sums, snp * width, lanes)
                for table in range(0, _NUMBERS, 2):
                    at = _NUMBERS * snp + table
                    a = load_like(tables, _entry(table, run[at], lanes), lanes)
                    b = load_like(tables, _entry(table + 1, run[at + 1], lanes), lanes)
                    running += a + b
                store(sums, snp * width, running)
        for k in range(len(out)):
            row, whole = out[k, first : first + count], totals[k]
            for snp in range(count):
                row[snp] = weight[snp] * (sums[snp, k] - mean[snp] * whole)


@compiled
def _combine(
    start: int,
    stop: int,
    tiles: Tiles,
    gap_starts: Index,
    gaps: NDArray[np.int32],
    V: Floats,
    lanes: Size,
    means: Floats,
    weights: Floats,
    sums: Floats,
    absent: Floats,
    centres: NDArray[np.float64],
) -> None:
    """The items are the (block, word) pairs. Each block's Y V^T is `sums + absent - centres`."""
    width, (n_words, n_snps, _) = len(lanes), tiles.shape
    size = -(-n_snps // len(sums))
    tables = np.zeros(_NUMBERS * _TABLE * width, np.float32)
    halves = np.empty(2 * _HALF * width, np.float32)
    values = np.zeros((size, width), np.float32)
    for item in range(start, stop):
        block, word = divmod(item, n_words)
        first, last = block * size, min((block + 1) * size, n_snps)
        mean, weight = means[first:last], weights[first:last]
        for k in range(len(V) if item == start or word == 0 else 0):
            row = V[k, first:last]
            for snp in range(last - first):
                values[snp, k] = row[snp] * weight[snp]
            if word == 0:
                centres[block, k] = triple_sum(row, weight, mean)
        own = absent[block]
        for snp in range(last - first if word == 0 and len(gaps) else 0):
            value = load_like(values, snp * width, lanes) * mean[snp]
            for gap in gaps[gap_starts[first + snp] : gap_starts[first + snp + 1]]:
                store(own, gap * width, load_like(own, gap * width, lanes) + value)
        run = tiles[word, first:last].reshape(-1)
        for snp in range(last - first):
            value = load_like(values, snp * width, lanes)
            for table in range(_NUMBERS):
                at = _entry(table, run[_NUMBERS * snp + table], lanes)
                store(tables, at, load_like(tables, at, lanes) + value)
        _fold_tables(tables, halves, sums, item * _WORD_SAMPLES, lanes)
