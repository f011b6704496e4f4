"""Long files of numbers: a few names and then a fixed count of numbers on each line."""

import itertools
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled, inlined
from pcadapt_core.common.arrays import Bytes, Floats, Index
from pcadapt_core.formats.genotypes.collect import position
from pcadapt_core.formats.text import BLANKS, TextFile

_TAB, _NEWLINE, _SPACE, _HASH, _PLUS, _MINUS, _DOT, _ZERO, _NINE, _COLON = b"\t\n #+-.09:"
_E, _LOWER_CASE = ord("e"), 0x20
_LONGEST, _DECIMALS = 300, 6
_PLACES = (0, *range(2, 2 + _DECIMALS))
_TENS = 10.0 ** np.arange(-_LONGEST, _LONGEST + 1)


@inlined
def byte_at(text: Bytes, at: int) -> int:
    """An unsigned index spares the test for a negative one."""
    return int(text[np.uint64(at)])


@inlined
def _read_digits(text: Bytes, at: int, value: float) -> tuple[float, int]:
    while _ZERO <= byte_at(text, at) <= _NINE:
        value, at = 10 * value + (byte_at(text, at) - _ZERO), at + 1
    return value, at


@inlined
def read_number(text: Bytes, at: int) -> tuple[float, int]:
    """Return the number at `at`, and its end. Without a digit, as in a lone dot, it is NaN."""
    is_negative = byte_at(text, at) == _MINUS
    start = at + is_negative
    value, at = _read_digits(text, start, 0.0)
    digits, power = at - start, 0.0
    if byte_at(text, at) == _DOT:
        value, end = _read_digits(text, at + 1, value)
        digits, power, at = digits + end - at - 1, at + 1.0 - end, end
    if digits == 0:
        return np.nan, at
    if byte_at(text, at) | _LOWER_CASE == _E:
        sign = byte_at(text, at + 1)
        first = at + 1 + (sign in (_MINUS, _PLUS))
        exponent, end = _read_digits(text, first, 0.0)
        if end > first:
            power, at = power + (-exponent if sign == _MINUS else exponent), end
    value *= _TENS[int(min(max(power, -_LONGEST), _LONGEST)) + _LONGEST]
    return -value if is_negative else value, at


@inlined
def _after_blanks(text: Bytes, at: int) -> int:
    while byte_at(text, at) == _TAB or byte_at(text, at) == _SPACE:
        at += 1
    return at


@inlined
def _read_counts(text: Bytes, at: int, ends: Bytes, out: Floats) -> int:
    """Read whole numbers, each followed by its byte of `ends`. Returns the last byte, or -1.

    No branch depends on a number's length, which a processor could not foresee.
    """
    column, value, length, faults = np.uint64(0), 0, 0, 0
    byte = 0
    while column < len(out) and byte != _NEWLINE:
        byte = byte_at(text, at)
        is_digit = (byte >= _ZERO) & (byte <= _NINE)
        out[column] = value
        faults += (not is_digit) & ((byte != ends[column]) | (length == 0) | (length > 15))
        column += np.uint64(not is_digit)
        value, length, at = (10 * value + byte - _ZERO) * is_digit, (length + 1) * is_digit, at + 1
    return at - 1 if faults == 0 and column == len(out) else -1


@inlined
def _read_fixed(text: Bytes, at: int, ends: Bytes, out: Floats) -> int:
    """As `_read_counts`, for numbers such as 0.333333."""
    size, faults = _DECIMALS + 3, 0
    if at + size * len(out) > len(text):
        return -1
    for column in range(len(out)):
        start, value = at + size * column, 0
        for place in _PLACES:
            digit = byte_at(text, start + place) - _ZERO
            value, faults = 10 * value + digit, faults | digit | (9 - digit)
        is_sound = (byte_at(text, start + 1) == _DOT) & (
            byte_at(text, start + size - 1) == ends[column]
        )
        out[column], faults = value * 10.0**-_DECIMALS, faults | (is_sound - 1)
    return at + size * len(out) - 1 if faults >= 0 else -1


@inlined
def _read_any(text: Bytes, at: int, ends: Bytes, out: Floats) -> int:
    """As `_read_counts`, for any numbers, with any blanks between them."""
    for column in range(len(out)):
        out[column], end = read_number(text, at)
        is_joined = ends[column] == _COLON
        if end == at or (text[end] != _COLON if is_joined else text[end] > _SPACE):
            return -1
        at = end + 1 if is_joined else _after_blanks(text, end)
    return at if text[at] == _NEWLINE else -1


@compiled
def _read_lines(
    text: Bytes, divider: int, ends: Bytes, lines: Index, spans: Index, values: Floats
) -> tuple[int, bool, bool]:
    """Fill a row of each array per line.

    Returns the rows filled, whether the next is faulty, and whether all are plain counts.
    """
    at = line = row = 0
    are_counts = True
    while at < len(text):
        at = _after_blanks(text, at)
        if byte_at(text, at) == _HASH:
            while byte_at(text, at) != _NEWLINE:
                at += 1
        if byte_at(text, at) != _NEWLINE:
            lines[row] = line
            for field in range(spans.shape[1]):
                start = end = at
                while byte_at(text, at) != divider and byte_at(text, at) > _NEWLINE:
                    at += 1
                    end = at if byte_at(text, at - 1) != _SPACE else end
                spans[row, field, 0], spans[row, field, 1] = start, end
                at = _after_blanks(text, at)
            if text[at] == _NEWLINE:
                return row, True, False
            if text[at + 1] == _DOT:
                end = _read_fixed(text, at, ends, values[row])
            else:
                end = _read_counts(text, at, ends, values[row])
            are_counts &= end >= 0 and text[at + 1] != _DOT
            if (at := _read_any(text, at, ends, values[row]) if end < 0 else end) < 0:
                return row, True, False
            row += 1
        at, line = at + 1, line + 1
    return row, False, are_counts


@compiled
def _same_as_before(text: Bytes, spans: Index, same: NDArray[np.bool_]) -> None:
    for row in range(1, len(spans)):
        start, before, length = spans[row, 0], spans[row - 1, 0], spans[row, 1] - spans[row, 0]
        same[row] = length == spans[row - 1, 1] - before
        for offset in range(length if same[row] else 0):
            same[row] &= text[start + offset] == text[before + offset]


@compiled
def _whole_numbers(text: Bytes, spans: Index, out: NDArray[np.int64]) -> None:
    """Anything but a few plain digits gives -1."""
    for row in range(len(spans)):
        value, end = _read_digits(text, spans[row, 0], 0.0)
        out[row] = int(value) if end == spans[row, 1] and value < 2.0**53 else -1


@dataclass(frozen=True)
class Batch:
    """Consecutive data lines: their numbers, where their names lie, and their values."""

    file: TextFile
    chunk: bytes
    lines: Index
    spans: Index
    values: Floats
    are_counts: bool

    @property
    def text(self) -> Bytes:
        return np.frombuffer(self.chunk, np.uint8)

    def names(self, field: int, rows: Index | slice = slice(None)) -> list[str]:
        cells = [self.chunk[start:end] for start, end in self.spans[rows, field].tolist()]
        if cells and (joined := b"\n".join(cells)).isascii():
            return joined.decode().split("\n")
        return list(map(self.file.decode, cells, self.lines[rows].tolist()))

    def runs(self, field: int) -> tuple[list[str], Index]:
        """Return the names of a field that seldom changes, and how often each comes in a row."""
        same = np.zeros(len(self.lines), bool)
        _same_as_before(self.text, np.ascontiguousarray(self.spans[:, field]), same)
        starts = np.flatnonzero(~same)
        return self.names(field, starts), np.diff(starts, append=len(same))

    def letters(self, field: int) -> Bytes:
        """Return a field that is one character long; 0 where it is longer."""
        start, end = self.spans[:, field].T
        return self.text[start] * (end - start == 1)

    def positions(self, field: int) -> NDArray[np.int64]:
        found = np.empty(len(self.lines), np.int64)
        _whole_numbers(self.text, np.ascontiguousarray(self.spans[:, field]), found)
        odd = np.flatnonzero(found < 0)
        for row, text in zip(odd, self.names(field, odd), strict=True):
            found[row] = position(self.file, int(self.lines[row]), text)
        return found

    def require(self, valid: NDArray[np.bool_], layout: "Layout") -> None:
        """Refuse the first of the values that is not `valid`."""
        if not valid.all():
            row, index = np.argwhere(~valid)[0]
            column = layout.names + index // layout.group + 1
            problem = f"column {column} holds {self.values[row, index]:g}, where {layout.cell}"
            raise self.file.error(int(self.lines[row]), f"{problem} is expected")


@dataclass(frozen=True)
class Layout:
    """A line has so many `names`, and then `cells` of `group` numbers that colons join.

    `cell` says what one is, for messages.
    """

    names: int
    cells: int
    cell: str
    group: int = 1


class NumberFile:
    """`comments` are the lines with a # at its top, and `first` is the line after them."""

    def __init__(self, file: TextFile) -> None:
        self.file, self.comments = file, list[list[str]]()
        self._chunks = _read_ahead(file.chunks())
        for number, chunk in self._chunks:
            while chunk:
                raw, _, rest = chunk.partition(b"\n")
                line = file.decode(raw, number).strip(BLANKS)
                self._divider = "\t" if "\t" in line else " "
                if line.startswith("#"):
                    self.comments.append(self._split(line))
                elif line:
                    self.line, self.first = number, self._split(line)
                    self._from_first, self._after_first = (number, chunk), (number + 1, rest)
                    return
                number, chunk = number + 1, rest
        raise file.error(1, "the file has no data, so it is empty or truncated")

    def batches(self, layout: Layout, *, has_header: bool) -> Iterator[Batch]:
        start = self._after_first if has_header else self._from_first
        width = layout.cells * layout.group
        signs = (":" * (layout.group - 1) + self._divider) * layout.cells
        ends = np.frombuffer(f"{signs[:-1]}\n".encode(), np.uint8)
        for first, chunk in itertools.chain([start], self._chunks):
            # A sound line has two bytes or more for each number; a faulty one ends the reading.
            most = len(chunk) // (2 * width) + 1
            lines, spans = np.empty(most, np.intp), np.empty((most, layout.names, 2), np.intp)
            values, text = np.empty((most, width), np.float32), np.frombuffer(chunk, np.uint8)
            count, is_faulty, are_counts = _read_lines(
                text, ord(self._divider), ends, lines, spans, values
            )
            if is_faulty:
                line = chunk.split(b"\n")[lines[count]].decode(errors="replace")
                raise self.file.error(first + int(lines[count]), self._fault(line, layout))
            if count:
                filled = (first + lines[:count], spans[:count], values[:count])
                yield Batch(self.file, chunk, *filled, are_counts)

    def _split(self, line: str) -> list[str]:
        cells = line.split("\t") if self._divider == "\t" else line.split()
        return [cell.strip(BLANKS) for cell in cells if cell.strip(BLANKS)]

    def _fault(self, line: str, layout: Layout) -> str:
        cells, expected = self._split(line), layout.names + layout.cells
        if len(cells) != expected:
            advice = "; is the file truncated?" if len(cells) < expected else ""
            return f"there are {len(cells)} columns instead of {expected}{advice}"
        for column, cell in enumerate(cells[layout.names :], start=layout.names + 1):
            parts = cell.split(":")
            if len(parts) != layout.group or not all(map(_is_number, parts)):
                return f"column {column} holds {cell[:40]!r}, where {layout.cell} is expected"
        return "the line has a stray character"


def _is_number(text: str) -> bool:
    raw = np.frombuffer(text.encode() + b"\n", np.uint8)
    return len(text) > 0 and _number_end(raw) == len(raw) - 1


@compiled
def _number_end(text: Bytes) -> int:
    return read_number(text, 0)[1]


def _read_ahead(chunks: Iterator[tuple[int, bytes]]) -> Iterator[tuple[int, bytes]]:
    """Decompress the next chunks in another thread, while the last is parsed."""
    with ThreadPoolExecutor(1) as reader:
        coming = [reader.submit(next, chunks, None) for _ in range(3)]
        while (chunk := coming.pop(0).result()) is not None:
            coming.append(reader.submit(next, chunks, None))
            yield chunk
