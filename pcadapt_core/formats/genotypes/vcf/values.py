"""The compiled reader of one numeric key in the samples' fields of VCF records."""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled
from pcadapt_core.common.arrays import Index
from pcadapt_core.formats.genotypes.numbers import byte_at, read_number

FINE, WRONG_COLUMNS, BAD_NUMBER = range(3)

_TAB, _NEWLINE, _SPACE, _COMMA, _COLON = b"\t\n ,:"


@compiled
def read_values(
    text: NDArray[np.uint8],
    starts: Index,
    keys: Index,
    places: Index,
    values: NDArray[np.float32],
    lengths: NDArray[np.int32],
) -> tuple[int, int, int]:
    """Read from `starts`, the tab before each record's first sample.

    A record's key is the `keys`-th of its FORMAT, or is absent if that is -1. Of each sample's
    list, the numbers at the record's `places` go to `values`, which starts as NaN, and `lengths`
    gets its length, or 0 if it is all missing. Returns a fault, with its record and sample.
    """
    for record in range(len(starts)):
        at = starts[record]
        for sample in range(values.shape[1]):
            if byte_at(text, at) != _TAB:
                return WRONG_COLUMNS, record, sample
            at, skipped, length, is_known = at + 1, keys[record], 0, False
            while skipped > 0 and byte_at(text, at) > _NEWLINE:
                skipped, at = skipped - (byte_at(text, at) == _COLON), at + 1
            while skipped == 0:
                value, at = read_number(text, at)
                for slot in range(places.shape[1]):
                    if places[record, slot] == length:
                        values[record, sample, slot] = value
                length, is_known = length + 1, is_known or not np.isnan(value)
                if byte_at(text, at) == _COMMA:
                    at += 1
                elif byte_at(text, at) == _COLON or byte_at(text, at) <= _SPACE:
                    break
                else:
                    return BAD_NUMBER, record, sample
            lengths[record, sample] = length if is_known else 0
            while byte_at(text, at) != _TAB and byte_at(text, at) != _NEWLINE:
                at += 1
        while byte_at(text, at) != _NEWLINE:
            if byte_at(text, at) > _SPACE:
                return WRONG_COLUMNS, record, 0
            at += 1
    return FINE, 0, 0
