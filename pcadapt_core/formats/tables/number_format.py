"""The compiled writer of long tables, which spells numbers as `%.7g` and `%d` do."""

import math

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled, inlined
from pcadapt_core.common.arrays import Bytes

NUMBER, WHOLE, TEXT, REPEAT = range(4)
"""The kinds of column. The last is a number that the column before it has too."""
LONGEST_NUMBER = 24
MISSING_WHOLE = np.iinfo(np.int64).min

_TAB, _NEWLINE, _PLUS, _MINUS, _DOT, _ZERO, _E, _N, _A, _I, _SMALL_N, _F = b"\t\n+-.0eNAinf"
_DIGITS = 7
_LEAST_POWER = -170
_TENS = 10.0 ** np.arange(_LEAST_POWER, 1 - _LEAST_POWER)
_WHOLE_TENS = 10 ** np.arange(19)


@inlined
def _put_digits(out: Bytes, at: int, value: int, count: int) -> int:
    # Without a sign, neither the division nor the index needs a check.
    rest, ten = np.uint64(value), np.uint64(10)
    for place in range(at + count - 1, at - 1, -1):
        out[np.uintp(place)], rest = np.uint64(_ZERO) + rest % ten, rest // ten
    return at + count


@inlined
def _put_whole(out: Bytes, at: int, value: int) -> int:
    if value < 0:
        out[at], at, value = _MINUS, at + 1, -value
    count = 1
    while count < len(_WHOLE_TENS) and value >= _WHOLE_TENS[count]:
        count += 1
    return _put_digits(out, at, value, count)


@inlined
def _leading_digits(value: float, exponent: int) -> int:
    """The power of ten comes in two halves, since it may be too large for a float."""
    power = _DIGITS - 1 - exponent
    half = power // 2 if abs(power) > 22 else 0
    return int(np.rint(value * _TENS[half - _LEAST_POWER] * _TENS[power - half - _LEAST_POWER]))


@inlined
def _put_number(out: Bytes, at: int, value: float) -> int:
    if math.copysign(1, value) < 0:
        out[at], at, value = _MINUS, at + 1, -value
    if value == 0:
        return _put_digits(out, at, 0, 1)
    if math.isinf(value):
        out[at], out[at + 1], out[at + 2] = _I, _SMALL_N, _F
        return at + 3
    exponent = math.floor(math.log10(value))
    digits, count = _leading_digits(value, exponent), _DIGITS
    if digits >= 10**_DIGITS:
        digits, exponent = 10 ** (_DIGITS - 1), exponent + 1
    is_plain = -4 <= exponent < _DIGITS
    before = exponent + 1 if is_plain else 1
    while count > max(before, 1) and digits % 10 == 0:
        digits, count = digits // 10, count - 1
    if before <= 0:
        out[at], out[at + 1] = _ZERO, _DOT
        return _put_digits(out, at + 2, digits, count - before)
    end = _put_digits(out, at, digits, count)
    if count > before:
        for place in range(end, at + before, -1):
            out[place] = out[place - 1]
        out[at + before], end = _DOT, end + 1
    if is_plain:
        return end
    out[end], out[end + 1] = _E, _MINUS if exponent < 0 else _PLUS
    return _put_digits(out, end + 2, abs(exponent), 2 if abs(exponent) < 100 else 3)


@compiled
def spell_rows(
    kinds: NDArray[np.intp],
    wholes: NDArray[np.int64],
    numbers: NDArray[np.float64],
    texts: Bytes,
    ends: NDArray[np.intp],
    out: Bytes,
) -> int:
    """Write lines to `out`, and return their length.

    `wholes` and `numbers` are two views of one (columns, rows) array. A column of text holds the
    index i of the line `texts[ends[i] : ends[i + 1]]`.
    """
    at = before = 0
    for row in range(wholes.shape[1]):
        for column, kind in enumerate(kinds):
            whole, number = wholes[column, row], numbers[column, row]
            start = at
            if kind == TEXT:
                for place in range(ends[whole], ends[whole + 1] - 1):
                    out[np.uintp(at)], at = texts[np.uintp(place)], at + 1
            elif kind == REPEAT:
                for place in range(before, start - 1):
                    out[np.uintp(at)], at = out[np.uintp(place)], at + 1
            elif whole == MISSING_WHOLE if kind == WHOLE else math.isnan(number):
                out[at], out[at + 1], at = _N, _A, at + 2
            elif kind == WHOLE:
                at = _put_whole(out, at, whole)
            else:
                at = _put_number(out, at, number)
            out[at], at, before = _TAB, at + 1, start
        out[at - 1] = _NEWLINE
    return at
