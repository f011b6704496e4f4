"""A batch from regular VCF data lines, by NumPy, so that a short file needs no compiled code.

In a regular line FORMAT starts with GT, each call has one or two alleles of one character, and
there is no blank but the tabs.
"""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Bytes, Index, Mask
from pcadapt_core.formats.genotypes.collect import positions
from pcadapt_core.formats.genotypes.variants import BEYOND, UNKNOWN, Batch, Sites, Variants
from pcadapt_core.formats.genotypes.vcf import FIXED_COLUMNS
from pcadapt_core.formats.text import TextFile

_TAB, _NEWLINE, _SPACE, _COMMA, _DOT, _SLASH, _ZERO, _COLON, _BAR = b"\t\n ,./0:|"
_NO_ALLELE = BEYOND - 1
_ALLELES = np.full(256, _NO_ALLELE, np.int16)
_ALLELES[_ZERO : _ZERO + 10], _ALLELES[_DOT] = range(10), UNKNOWN


def batch(
    file: TextFile, first: int, chunk: bytes, ids: list[str], variants: Variants, by_depth: bool
) -> Batch | None:
    """Return None if any line needs a closer look."""
    lines = chunk.rstrip(b"\n") + b"\n"
    # The padding lets every call be read as four bytes.
    text = np.frombuffer(lines + b":::", np.uint8)
    if (ends := _field_ends(text, FIXED_COLUMNS + len(ids))) is None:
        return None
    starts, stops = ends[:, FIXED_COLUMNS - 1 : -1] + 1, ends[:, FIXED_COLUMNS:]
    spans = zip([0, *(ends[:-1, -1] + 1).tolist()], starts[:, 0].tolist(), strict=True)
    try:
        fields = b"".join(lines[start:stop] for start, stop in spans).decode().split("\t")[:-1]
    except UnicodeDecodeError:
        return None
    chrom, places, names, ref, alt, _, filters, _, formats = (
        fields[column::FIXED_COLUMNS] for column in range(FIXED_COLUMNS)
    )
    if any(keys.split(":")[0] != "GT" for keys in set(formats)):
        return None
    alleles = _alleles(text, starts)
    listed = np.array([len(one.split(",")) for one in alt])
    if (alleles == _NO_ALLELE).any() or (alleles.max(axis=(0, 2)) > listed).any():
        return None
    pos = positions(file, range(first, first + len(ends)), places)
    sites = Sites(chrom, pos, names, ref, alt, filters, np.ones(len(ends), bool))
    unread = _without_reads(text, starts, stops, formats) if by_depth else None
    return variants.batch_of_alleles(sites, alleles, unread)


def _field_ends(text: Bytes, width: int) -> Index | None:
    """Return the place of the tab or line feed after each field, with a row for each line."""
    ends = np.flatnonzero(text <= _SPACE)
    if len(ends) % width:
        return None
    by_line = ends.reshape(-1, width)
    return by_line if (text[by_line] == [_TAB] * (width - 1) + [_NEWLINE]).all() else None


def _ends_value(character: Bytes) -> Mask:
    return (character == _COLON) | (character <= _SPACE)


def _alleles(text: Bytes, starts: Index) -> NDArray[np.int16]:
    """Return the (2, records, samples) alleles of the calls at `starts`."""
    first, mark, second, after = (text[offset:][starts] for offset in range(4))
    is_pair = ((mark == _SLASH) | (mark == _BAR)) & _ends_value(after)
    without_second = np.where(_ends_value(mark), np.int16(BEYOND), np.int16(_NO_ALLELE))
    return np.array([_ALLELES[first], np.where(is_pair, _ALLELES[second], without_second)])


def _without_reads(text: Bytes, starts: Index, stops: Index, formats: list[str]) -> Mask:
    """Go by DP, or in a call without it by AD."""
    unread, colons = np.zeros(starts.shape, bool), np.flatnonzero(text == _COLON)
    kinds = {keys: keys.split(":") for keys in set(formats)}
    for key in ("AD", "DP"):
        places = np.array([kinds[one].index(key) if key in kinds[one] else 0 for one in formats])
        rows = np.flatnonzero(places)
        numbers = np.searchsorted(colons, starts[rows]) + places[rows, None] - 1
        colon = colons.take(numbers, mode="clip")
        # A value that the call lacks is read at the call's end.
        values = np.minimum(colon + 1, stops[rows])
        is_given = (colon < stops[rows]) & (text[values] != _DOT)
        unread[rows] = np.where(is_given, _is_zero(text, values), unread[rows])
    return unread


def _is_zero(text: Bytes, starts: Index) -> Mask:
    """Whether each value is 0, or a list such as 0,0."""
    is_zero = text[starts] == _ZERO
    at = starts[is_zero]
    while (goes_on := (text[at] == _ZERO) | (text[at] == _COMMA)).any():
        at += goes_on
    is_zero[is_zero] = _ends_value(text[at])
    return is_zero
