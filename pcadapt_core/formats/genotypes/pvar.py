"""PLINK 2's table of variants."""

import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from pcadapt_core.common.messages import InputError
from pcadapt_core.formats.genotypes.collect import positions
from pcadapt_core.formats.genotypes.plink_tables import regular_cells
from pcadapt_core.formats.genotypes.variants import Sites
from pcadapt_core.formats.text import BLANKS, TextFile

# A .pvar file without a header has the columns of a .bim file.
_BIM_HEADERS = {6: "CHROM ID CM POS ALT REF", 5: "CHROM ID POS ALT REF"}
_NEEDED = ("CHROM", "POS", "ID", "REF", "ALT")


def read_pvar(path: Path, step: int) -> Iterator[Sites]:
    """Yield the records, at most `step` at a time."""
    file = TextFile(path)
    header, start = _header(file)
    for first, chunk in file.chunks():
        if first < start:
            first, chunk = start, b"".join(chunk.splitlines(keepends=True)[start - first :])
        numbers, fields = _columns(file, first, chunk, len(header))
        for at in range(0, len(numbers), step):
            columns = {name: one[at : at + step] for name, one in zip(header, fields, strict=True)}
            count = len(columns["POS"])
            yield Sites(
                chrom=columns["CHROM"],
                pos=positions(file, numbers[at : at + step], columns["POS"], signed=True),
                id=columns["ID"],
                ref=columns["REF"],
                alt=columns["ALT"],
                filters=columns.get("FILTER", ["."] * count),
                has_genotypes=np.ones(count, bool),
            )


def _header(file: TextFile) -> tuple[list[str], int]:
    """Return the names of the columns, and the line from which the records follow."""
    header, start = list[str](), 0
    for number, line in file.lines():
        if line.startswith("#CHROM"):
            names = itertools.takewhile(lambda name: name != "FORMAT", line[1:].split())
            header, start = list(names), number + 1
            break
        if not line.startswith("#"):
            header, start = _BIM_HEADERS.get(len(line.split()), _BIM_HEADERS[6]).split(), number
            break
    if not set(_NEEDED) <= set(header):
        raise InputError(f"{file.path} needs the columns {', '.join(_NEEDED)}")
    return header, start


def _columns(
    file: TextFile, first: int, chunk: bytes, width: int
) -> tuple[Sequence[int], list[Sequence[str]]]:
    """Return the numbers of a chunk's lines, and its first `width` columns."""
    # A space within one field, and another field that is empty, would pass for a regular line.
    if b" " not in chunk and (cells := regular_cells(file, first, chunk, width)):
        numbers = range(first, first + chunk.count(b"\n"))
        return numbers, [cells[column :: width + 1] for column in range(width)]
    lines = dict(file.lines_of(first, chunk))
    rows = [_fields(file, number, line, width) for number, line in lines.items()]
    return list(lines), list(zip(*rows, strict=True))


def _fields(file: TextFile, number: int, line: str, width: int) -> list[str]:
    fields = line.strip(BLANKS).split("\t")
    if len(fields) < width:
        fields = line.split()
    if len(fields) < width:
        raise file.error(number, f"there are {len(fields)} fields instead of {width}")
    return fields[:width]
