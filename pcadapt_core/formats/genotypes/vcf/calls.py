"""The compiled reader of VCF data lines. It looks at nothing in a sample's field but GT."""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled, inlined

Bytes = NDArray[np.uint8]

FINE, TOO_FEW_COLUMNS, TOO_MANY_COLUMNS, BAD_GENOTYPE, UNKNOWN_ALLELE = range(5)
HALF_MISSING = -2
SITE_FIELDS = 7
"""CHROM to FILTER."""

_TAB, _NEWLINE, _SPACE, _COMMA, _DOT, _SLASH, _ZERO, _NINE, _COLON, _G, _T, _BAR = b"\t\n ,./09:GT|"


@inlined
def _field_end(text: Bytes, at: int) -> int:
    while text[at] != _TAB and text[at] != _NEWLINE:
        at += 1
    return at


@inlined
def _genotype_index(text: Bytes, at: int, end: int) -> int:
    """Return the place of GT among the keys of a FORMAT field, or -1."""
    index, start = 0, at
    for i in range(at, end + 1):
        if i == end or text[i] == _COLON:
            if i - start == 2 and text[start] == _G and text[start + 1] == _T:
                return index
            index, start = index + 1, i + 1
    return -1


@inlined
def _read_call(text: Bytes, at: int, alternatives: int) -> tuple[int, int, int, int]:
    """Return a GT's end, its number of non-reference alleles, its ploidy and a fault."""
    dosage = ploidy = unknown = 0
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
                return at, 0, 0, UNKNOWN_ALLELE
            dosage += allele > 0
        else:
            return at, 0, 0, BAD_GENOTYPE
        ploidy += 1
        if text[at] != _SLASH and text[at] != _BAR:
            break
        at += 1
    if text[at] != _COLON and text[at] > _SPACE:
        return at, 0, 0, BAD_GENOTYPE
    if unknown:
        return at, -1 if unknown == ploidy else HALF_MISSING, 0, FINE
    return at, dosage, min(ploidy, 127), FINE


@compiled
def read_lines(
    text: Bytes,
    sites: Bytes,
    lines: NDArray[np.intp],
    has_genotypes: NDArray[np.bool_],
    dosages: NDArray[np.int8],
    ploidies: NDArray[np.int8],
) -> tuple[int, int, int, int]:
    """Fill one row of each array per record; copy its first fields, with their tabs, to `sites`.

    A missing call has the dosage -1 or `HALF_MISSING` and the ploidy 0. Returns the records read,
    the bytes of `sites` used, a fault, and the sample at which it arose in the next record.
    """
    at = record = used = line = 0
    while at < len(text):
        start = at
        while text[at] <= _SPACE and text[at] != _NEWLINE:
            at += 1
        if text[at] != _NEWLINE:
            lines[record], at, alternatives, index = line, start, 1, -1
            for field in range(SITE_FIELDS + 2):
                end = _field_end(text, at)
                if text[end] == _NEWLINE:
                    return record, used, TOO_FEW_COLUMNS, 0
                for i in range(at, end + 1 if field < SITE_FIELDS else at):
                    sites[used], used = text[i], used + 1
                    alternatives += field == 4 and text[i] == _COMMA
                if field == 4 and end == at + 1 and text[at] == _DOT:
                    alternatives = 0
                if field == SITE_FIELDS + 1:
                    index = _genotype_index(text, at, end)
                at = end + 1
            has_genotypes[record], at = index >= 0, at - 1
            for sample in range(dosages.shape[1]):
                if text[at] == _NEWLINE:
                    return record, used, TOO_FEW_COLUMNS, sample
                at, skipped, dosage, ploidy = at + 1, 0, -1, 0
                while skipped < index and text[at] > _SPACE:
                    skipped, at = skipped + (text[at] == _COLON), at + 1
                if skipped == index:
                    at, dosage, ploidy, fault = _read_call(text, at, alternatives)
                    if fault:
                        return record, used, fault, sample
                dosages[record, sample], ploidies[record, sample] = dosage, ploidy
                at = _field_end(text, at)
            while text[at] != _NEWLINE:
                if text[at] > _SPACE:
                    return record, used, TOO_MANY_COLUMNS, 0
                at += 1
            record += 1
        at, line = at + 1, line + 1
    return record, used, FINE, 0
