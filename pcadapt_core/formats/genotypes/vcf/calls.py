"""The compiled reader of VCF data lines. In a sample's field it looks at GT, and at the depth."""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled, inlined
from pcadapt_core.common.arrays import Bytes
from pcadapt_core.formats.genotypes.third_alleles import MOST_ALLELES, main_alt
from pcadapt_core.formats.genotypes.variants import (
    HALF_MISSING,
    MISSING,
    NO_BASE,
    NO_READS,
    UNLISTED,
)

FINE, TOO_FEW_COLUMNS, TOO_MANY_COLUMNS, BAD_GENOTYPE, UNKNOWN_ALLELE = range(5)
SITE_FIELDS = 7
"""CHROM to FILTER."""

_ALT, FORMAT = 4, 8
_TAB, _NEWLINE, _SPACE, _STAR, _COMMA, _DOT, _SLASH, _ZERO, _NINE, _COLON, _BAR = b"\t\n *,./09:|"
_ONE, _A, _D, _G, _P, _T, _OPEN = b"1ADGPT<"
_NON_REF = tuple(b"<NON_REF>")
_main_alt = inlined(main_alt)


@inlined
def _field_end(text: Bytes, at: int) -> int:
    while text[at] != _TAB and text[at] != _NEWLINE:
        at += 1
    return at


@inlined
def _key_index(text: Bytes, at: int, end: int, first: int, second: int) -> int:
    """Return the place of a key of two letters in a FORMAT field, or -1."""
    index, start = 0, at
    for i in range(at, end + 1):
        if i == end or text[i] == _COLON:
            if i - start == 2 and text[start] == first and text[start + 1] == second:
                return index
            index, start = index + 1, i + 1
    return -1


@inlined
def _is_no_base(text: Bytes, start: int, end: int) -> bool:
    """Whether an allele is *, <*> or <NON_REF>."""
    if end - start == len(_NON_REF):
        same = 0
        while same < len(_NON_REF) and text[start + same] == _NON_REF[same]:
            same += 1
        return same == len(_NON_REF)
    if end - start == 3:
        return text[start] == _OPEN and text[start + 1] == _STAR
    return end - start == 1 and text[start] == _STAR


@inlined
def _read_alt(text: Bytes, at: int, end: int) -> tuple[int, int]:
    """Return the number of ALT alleles, and a mask with a bit for each that is no base."""
    if end == at + 1 and text[at] == _DOT:
        return 0, 0
    alternatives, no_bases, start = 0, 0, at
    for i in range(at, end + 1):
        if i == end or text[i] == _COMMA:
            alternatives += 1
            if alternatives < MOST_ALLELES and _is_no_base(text, start, i):
                no_bases |= 1 << alternatives
            start = i + 1
    return alternatives, no_bases


@inlined
def _value_start(text: Bytes, at: int, skipped: int) -> int:
    """Move on by `skipped` values of a sample's field. Returns -1 if it has too few."""
    while skipped > 0 and text[at] > _SPACE:
        skipped, at = skipped - (text[at] == _COLON), at + 1
    return at if skipped == 0 else -1


@inlined
def _is_zero(text: Bytes, at: int) -> bool:
    """Whether a value is 0, or a list such as 0,0."""
    if at < 0 or text[at] != _ZERO:
        return False
    while text[at] == _ZERO or text[at] == _COMMA:
        at += 1
    return text[at] == _COLON or text[at] <= _SPACE


@inlined
def _read_plain(
    text: Bytes,
    at: int,
    sample: int,
    depth_key: int,
    dosages: NDArray[np.int8],
    ploidies: NDArray[np.int8],
) -> tuple[int, int]:
    """Read on from a tab while the fields start like 0/1, and any depth is 1 or more.

    Nearly all do. Returns the tab or line end at which it stopped, and the next sample.
    """
    # Unsigned places need no check for a negative index.
    tab, one, last = np.uintp(at), np.uintp(1), np.uintp(len(text) - 5)
    while sample < len(dosages) and tab <= last and text[tab] == _TAB:
        first, mark, second = text[tab + one], text[tab + one + one], text[tab + np.uintp(3)]
        end, colons = tab + np.uintp(4), 0
        if not ((first | 1 == _ONE) & (second | 1 == _ONE) & ((mark == _SLASH) | (mark == _BAR))):
            break
        if text[end] == _COLON:
            while colons < depth_key and text[end] > _SPACE:
                colons, end = colons + (text[end] == _COLON), end + one
            if depth_key > 0 and not _ONE <= text[end] <= _NINE:
                break
            while text[end] > _SPACE:
                end += one
        if text[end] != _TAB and text[end] != _NEWLINE:
            break
        dosages[np.uintp(sample)], ploidies[np.uintp(sample)] = (first & 1) + (second & 1), 2
        tab, sample = end, sample + 1
    return int(np.intp(tab)), sample


@inlined
def _read_call(text: Bytes, at: int, alternatives: int, no_bases: int) -> tuple[int, int, int, int]:
    """Return a GT's end, its number of non-reference alleles, its ploidy and a fault."""
    dosage = ploidy = unknown = why_missing = 0
    if text[at] == _SLASH or text[at] == _BAR:  # VCF 4.4 may phase the first allele too.
        at += 1
    while True:
        if text[at] == _DOT:
            unknown, at = unknown + 1, at + 1
        elif _ZERO <= text[at] <= _NINE:
            allele = 0
            while _ZERO <= text[at] <= _NINE:
                allele, at = min(10 * allele + text[at] - _ZERO, 1 << 30), at + 1
            if allele > alternatives:
                if alternatives > 0:
                    return at, 0, 0, UNKNOWN_ALLELE
                why_missing = UNLISTED
            elif no_bases and allele < MOST_ALLELES and no_bases >> allele & 1:
                why_missing = NO_BASE
            dosage += allele > 0
        else:
            return at, 0, 0, BAD_GENOTYPE
        ploidy += 1
        if text[at] != _SLASH and text[at] != _BAR:
            break
        at += 1
    if text[at] != _COLON and text[at] > _SPACE:
        return at, 0, 0, BAD_GENOTYPE
    if why_missing:
        return at, why_missing, 0, FINE
    if unknown:
        return at, MISSING if unknown == ploidy else HALF_MISSING, 0, FINE
    return at, min(dosage, 127), min(ploidy, 127), FINE


@inlined
def _count_alleles(text: Bytes, at: int, call_key: int, copies: NDArray[np.int64]) -> None:
    """Count each allele in the calls of a line, from the tab before its first sample."""
    while text[at] == _TAB:
        start, allele = _value_start(text, at + 1, call_key), -1
        while start >= 0:
            if _ZERO <= text[start] <= _NINE:
                allele = min(10 * max(allele, 0) + text[start] - _ZERO, len(copies))
            else:
                if 0 <= allele < len(copies):
                    copies[allele] += 1
                if text[start] == _COLON or text[start] <= _SPACE:
                    break
                allele = -1
            start += 1
        at = _field_end(text, at + 1)


@inlined
def _read_samples(
    text: Bytes,
    at: int,
    keys: tuple[int, int, int],
    alt: tuple[int, int],
    dosages: NDArray[np.int8],
    ploidies: NDArray[np.int8],
) -> tuple[int, int, int, int]:
    """Read from the tab before the first sample, given the places of GT, the depth and AD.

    Returns the end of the line, the calls with ALT but no read, a fault and its sample.
    """
    (call_key, depth_key, reads_key), imputed, sample = keys, 0, 0
    while True:
        if call_key == 0 and alt[0] > 0 and not alt[1]:
            at, sample = _read_plain(text, at, sample, depth_key, dosages, ploidies)
        if sample == len(dosages):
            break
        if text[at] == _NEWLINE:
            return at, imputed, TOO_FEW_COLUMNS, sample
        at, dosage, ploidy = at + 1, MISSING, 0
        field, start = at, _value_start(text, at, call_key)
        if start >= 0:
            at, dosage, ploidy, fault = _read_call(text, start, alt[0], alt[1])
            if fault:
                return at, imputed, fault, sample
        if depth_key >= 0 and dosage >= 0:
            if depth_key > call_key:
                depth = _value_start(text, at, depth_key - call_key)
            else:
                depth = _value_start(text, field, depth_key)
            at = max(at, depth)
            if reads_key >= 0 and (depth < 0 or text[depth] == _DOT):
                depth = _value_start(text, field, reads_key)
            if _is_zero(text, depth):
                imputed += dosage > 0
                if dosage == 0:
                    dosage, ploidy = NO_READS, 0
        dosages[sample], ploidies[sample] = dosage, ploidy
        at, sample = _field_end(text, at), sample + 1
    while text[at] != _NEWLINE:
        if text[at] > _SPACE:
            return at, imputed, TOO_MANY_COLUMNS, 0
        at += 1
    return at, imputed, FINE, 0


@compiled
def read_lines(
    text: Bytes,
    by_depth: bool,
    drops_rare: bool,
    sites: Bytes,
    lines: NDArray[np.intp],
    has_genotypes: NDArray[np.bool_],
    main: NDArray[np.intp],
    dosages: NDArray[np.int8],
    ploidies: NDArray[np.int8],
) -> tuple[int, int, int, int, int]:
    """Fill one row of each array per record; copy its first fields, with their tabs, to `sites`.

    A missing call has a negative dosage and the ploidy 0. The depth is DP, or else AD. If it
    `drops_rare` alleles, `main` gets the ALT that is left. Returns the
    records read, the bytes of `sites` used, the calls that have ALT but no read, a fault, and the
    sample at which it arose in the next record.
    """
    at = record = used = line = imputed = 0
    while at < len(text):
        start = at
        while text[at] <= _SPACE and text[at] != _NEWLINE:
            at += 1
        if text[at] != _NEWLINE:
            lines[record], at, alt = line, start, (0, 0)
            call_key = depth_key = reads_key = -1
            for field in range(FORMAT + 1):
                end = _field_end(text, at)
                if text[end] == _NEWLINE:
                    return record, used, imputed, TOO_FEW_COLUMNS, 0
                for i in range(at, end + 1 if field < SITE_FIELDS else at):
                    sites[used], used = text[i], used + 1
                if field == _ALT:
                    alt = _read_alt(text, at, end)
                if field == FORMAT:
                    call_key = _key_index(text, at, end, _G, _T)
                if field == FORMAT and by_depth:
                    depth_key = _key_index(text, at, end, _D, _P)
                    reads_key = _key_index(text, at, end, _A, _D)
                    depth_key = reads_key if depth_key < 0 else depth_key
                at = end + 1
            has_genotypes[record], main[record] = call_key >= 0, 0
            if drops_rare and call_key >= 0 and 1 < alt[0] < MOST_ALLELES:
                copies = np.zeros(alt[0] + 1, np.int64)
                _count_alleles(text, at - 1, call_key, copies)
                main[record] = _main_alt(copies, alt[1])
                if main[record]:
                    alt = alt[0], ~1 & ~(1 << main[record])
            at, unread, fault, sample = _read_samples(
                text,
                at - 1,
                (call_key, depth_key, reads_key),
                alt,
                dosages[record],
                ploidies[record],
            )
            if fault:
                return record, used, imputed, fault, sample
            record, imputed = record + 1, imputed + unread
        at, line = at + 1, line + 1
    return record, used, imputed, FINE, 0
