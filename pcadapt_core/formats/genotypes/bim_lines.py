"""The compiled reader of a long .bim file. It takes only regular lines, of six plain fields."""

import itertools

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled, inlined
from pcadapt_core.common.arrays import Bytes
from pcadapt_core.data.disk.spool import SnpBatch
from pcadapt_core.data.tables import OK

_TAB, _NEWLINE, _SPACE, _ZERO, _NINE, _TILDE = b"\t\n 09~"
_CHROM, _ID, _POS, _COUNTED, _OTHER = 0, 1, 3, 4, 5
_SHORTEST_LINE, _MOST_DIGITS = 12, 18


def regular_batch(chunk: bytes) -> SnpBatch | None:
    """Return the SNPs of whole lines, or None if any line needs a closer look."""
    text, most = np.frombuffer(chunk, np.uint8), len(chunk) // _SHORTEST_LINE + 1
    pos, contigs = np.empty(most, np.int64), np.empty((most, 3), np.intp)
    ids, alleles = np.empty((2, len(chunk)), np.uint8)
    rows, n_contigs, id_bytes, allele_bytes = _read(text, pos, contigs, ids, alleles)
    if rows <= 0:
        return None
    runs = itertools.pairwise([*contigs[:n_contigs].tolist(), [rows, 0, 0]])
    chrom = [(chunk[start:end].decode(), later[0] - row) for (row, start, end), later in runs]
    texts = (ids[:id_bytes].tobytes(), alleles[:allele_bytes].tobytes())
    return SnpBatch(chrom, pos[:rows].copy(), [(OK, rows)], *texts)


@inlined
def _copy(text: Bytes, start: int, end: int, out: Bytes, at: int, then: int) -> int:
    for place in range(start, end):
        out[np.uintp(at)], at = text[np.uintp(place)], at + 1
    out[at] = then
    return at + 1


@inlined
def _is_repeat(text: Bytes, start: int, end: int, earlier: int, earlier_end: int) -> bool:
    same = end - start == earlier_end - earlier
    for place in range(end - start if same else 0):
        same &= text[start + place] == text[earlier + place]
    return same


@compiled
def _read(
    text: Bytes, pos: NDArray[np.int64], contigs: NDArray[np.intp], ids: Bytes, alleles: Bytes
) -> tuple[int, int, int, int]:
    """Return the rows, or -1, and how much of the other arrays is used.

    Each row of `contigs` is the first row of a run, and the start and end of its contig's name.
    """
    at = row = n_contigs = id_bytes = allele_bytes = name = name_end = 0
    while at < len(text):
        for field in range(_OTHER + 1):
            start = at
            while _SPACE < text[np.uintp(at)] <= _TILDE:
                at += 1
            is_divided = text[at] == _TAB or text[at] == _SPACE
            if at == start or not (text[at] == _NEWLINE if field == _OTHER else is_divided):
                return -1, 0, 0, 0
            if field == _CHROM and not _is_repeat(text, start, at, name, name_end):
                name, name_end = start, at
                contigs[n_contigs, 0], contigs[n_contigs, 1], contigs[n_contigs, 2] = row, start, at
                n_contigs += 1
            elif field == _ID:
                id_bytes = _copy(text, start, at, ids, id_bytes, _NEWLINE)
            elif field == _POS:
                value = 0
                for digit in text[start:at]:
                    if not _ZERO <= digit <= _NINE or at - start > _MOST_DIGITS:
                        return -1, 0, 0, 0
                    value = 10 * value + digit - _ZERO
                pos[row] = value
            elif field >= _COUNTED:
                then = _TAB if field == _COUNTED else _NEWLINE
                allele_bytes = _copy(text, start, at, alleles, allele_bytes, then)
            at += 1
        row += 1
    return row, n_contigs, id_bytes, allele_bytes
