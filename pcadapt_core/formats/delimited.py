"""Tables as people save them: split by tabs, semicolons, commas or spaces, and perhaps quoted."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterator

from pcadapt_core.common.errors import InputError
from pcadapt_core.formats.text import BLANKS, TextFile

_DELIMITERS = ("\t", ";", ",", "|", " ")
_SNIFFED_LINES = 12
_NEEDS_CARE = re.compile(f'["{BLANKS.replace(chr(9), "")}]')


def rows(file: TextFile) -> Iterator[tuple[int, list[str]]]:
    """Yield each row's line number and trimmed cells, less blank rows and any title above."""
    lines = file.lines()
    start = list(itertools.islice(lines, _SNIFFED_LINES))
    if start and re.fullmatch(r'"?sep=."?', start[0][1].strip(), re.IGNORECASE):
        start = start[1:]
    if not start:
        raise InputError(f"{file.path} is empty")
    delimiter, width = _sniff([line for _, line in start])
    begun = False
    for number, line in itertools.chain(start, lines):
        cells = _split(line, delimiter)
        filled = len(cells) - cells.count("")
        # A title fills one cell, or is a comment that is not shaped like the table.
        title = width > 1 and (filled == 1 or (line[0] == "#" and len(cells) != width))
        if filled and (begun or not title):
            begun = True
            yield number, cells
    if not begun:
        raise InputError(f"{file.path} holds no table")


def heading(cell: str) -> str:
    """Reduce a column's name to lower-case letters and digits."""
    return re.sub(r"[^a-z0-9]", "", cell.lower())


def find_column(header: list[str], names: tuple[str, ...]) -> int | None:
    """Return the column with the first of `names` that the header has."""
    headings = [heading(cell) for cell in header]
    return next((headings.index(name) for name in names if name in headings), None)


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = line.strip(BLANKS).replace("\t", " ")
    elif not _NEEDS_CARE.search(line):
        return line.split(delimiter)
    # A quote that never closes is part of the text, as in the GWAS catalog.
    if '"' in line and line.count('"') % 2 == 0:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(None if delimiter == " " else delimiter)
    return [cell.strip(BLANKS) for cell in cells]


def _sniff(lines: list[str]) -> tuple[str, int]:
    """Take the first delimiter that gives most lines two or more filled cells."""
    for delimiter in _DELIMITERS:
        split = [cells for line in lines if any(cells := _split(line, delimiter))]
        widths = [len(cells) for cells in split if len(cells) - cells.count("") > 1]
        if widths and 2 * len(widths) >= len(split):
            return delimiter, Counter(reversed(widths)).most_common(1)[0][0]
    return ",", 1
