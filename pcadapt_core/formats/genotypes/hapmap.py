"""The HapMap table, as TASSEL and GAPIT use it."""

import itertools
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.data.packed.assembly import SnpBlocks
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.data.tables import OK
from pcadapt_core.formats import delimited
from pcadapt_core.formats.genotypes.codes import CellCodes
from pcadapt_core.formats.genotypes.collect import BATCH_CALLS, SnpColumns, named_samples, positions
from pcadapt_core.formats.genotypes.options import FormatOptions
from pcadapt_core.formats.text import TextFile

_LEADING = 11
_ID, _ALLELES, _CHROM, _POS = range(4)
# TASSEL writes an insertion as + and a deletion as -.
_LETTERS = "NACGT+-"
_UNKNOWN, _DELETION = _LETTERS.index("N"), _LETTERS.index("-")
_IUPAC = {"R": "AG", "Y": "CT", "S": "CG", "W": "AT", "K": "GT", "M": "AC", "0": "+-"}


def read_hapmap(path: Path, options: FormatOptions) -> Genotypes:
    """Dosages count the allele that the column `alleles` lists second."""
    file = TextFile(path)
    rows = delimited.rows(file)
    line, header = next(rows)
    header, rows = delimited.without_spare_columns(header, rows)
    if len(header) <= _LEADING or delimited.heading(header[_ALLELES]) != "alleles":
        raise file.error(line, "expected the 11 headings from rs# to QCcode, and then individuals")
    samples = named_samples(path, header[_LEADING:])
    codes = CellCodes(file, _call_codes(), "no call such as AG, R or NN")
    blocks, columns = SnpBlocks(path, len(samples), options.memory_gb), SnpColumns()
    counts = {"half_missing_calls": 0, "multiallelic_sites": 0}
    while batch := list(itertools.islice(rows, BATCH_CALLS // len(header) + 1)):
        data = b"".join(codes.translate(n, cells, len(header), _LEADING) for n, cells in batch)
        listed = [cells[_ALLELES].upper() for _, cells in batch]
        pairs = _pairs(np.frombuffer(data, np.uint8).reshape(len(batch), -1), listed)
        other, counted, many = _alleles(pairs, listed)
        known = (pairs != _UNKNOWN).sum(axis=0)
        dosages = np.where(known == 2, (pairs != other[:, None]).sum(axis=0), -1)
        blocks.add(dosages.astype(np.int8), 2, file.share_read)
        counts["half_missing_calls"] += int((known == 1).sum())
        counts["multiallelic_sites"] += int(many.sum())
        columns.extend(
            id=[cells[_ID] for _, cells in batch],
            chrom=[cells[_CHROM] for _, cells in batch],
            pos=positions(file, [n for n, _ in batch], [cells[_POS] for _, cells in batch]),
            counted=[_LETTERS[code].replace("N", ".") for code in counted],
            other=[_LETTERS[code].replace("N", ".") for code in other],
            status=np.where(many, "multiallelic", OK).tolist(),
        )
    return blocks.finish(columns.table(), samples, {"counts": counts})


def _call_codes() -> dict[str, int]:
    """Code each spelling of a call as one byte, with four bits for each allele."""
    spellings = {
        a + between + b: a + b for a in _LETTERS for b in _LETTERS for between in ("", "/")
    }
    spellings |= {letter: letter + letter for letter in _LETTERS} | _IUPAC
    spellings |= dict.fromkeys(("NA", "", ".", "./.", "00"), "NN")
    number = _LETTERS.index
    return {text: 16 * number(pair[0]) + number(pair[1]) for text, pair in spellings.items()}


def _pairs(codes: NDArray[np.uint8], listed: list[str]) -> NDArray[np.uint8]:
    """Return the (2, SNPs, individuals) alleles. A dash is missing unless it is a listed allele."""
    pairs = np.array(np.divmod(codes, 16))
    is_indel = np.array(["-" in alleles for alleles in listed])
    pairs[(pairs == _DELETION) & ~is_indel[:, None]] = _UNKNOWN
    return pairs


def _alleles(
    pairs: NDArray[np.uint8], listed: list[str]
) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.bool_]]:
    """Return each SNP's two alleles, and whether it has more. The calls outrank the list."""
    letters = range(1, len(_LETTERS))
    seen = np.array([(pairs == code).any(axis=(0, 2)) for code in letters]).T
    chosen = []
    for row, names in zip(seen.tolist(), listed, strict=True):
        called = [code for code, is_seen in zip(letters, row, strict=True) if is_seen]
        stated = [_LETTERS.index(name) for name in names if name in _LETTERS[1:]]
        if len(called) > 1 or not set(called) <= set(stated):
            stated = [code for code in stated if code in called]
        chosen.append([*dict.fromkeys(stated + called), _UNKNOWN, _UNKNOWN][:2])
    first, second = np.array(chosen).T
    return first, second, seen.sum(axis=1) > 2
