"""Tables as people save them: split by tabs, semicolons, commas or spaces, and perhaps quoted."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from pcadapt_core.common.messages import InputError
from pcadapt_core.formats.text import BLANKS, TextFile

Line = tuple[int, str]
Row = tuple[int, list[str]]
"""The number of the line on which a row starts, and its trimmed cells."""

_DELIMITERS = ("\t", ";", ",", "|", " ")
# Above and below the merit of any other delimiter, which is the share of lines that it divides.
_FIXED_MERITS = {"\t": 2.0, " ": 0.25}
# Enough to see past a title and a header, and few enough to be quick on any file.
_SNIFFED_LINES, _SNIFFED_CHARACTERS = 12, 100_000
_BLANK_BUT_TAB = re.compile(f"[{BLANKS.replace(chr(9), '')}]")
_QUOTED_CELL = re.compile(r'(?<![^\t;,| \n])"[^"]*(?:""[^"]*)*"')
_EXCELS_HINT = re.compile(r'"?sep=."?[;,\t]*', re.IGNORECASE)


def rows(file: TextFile, *, line_breaks: bool = True) -> Iterator[Row]:
    """Yield a table's rows, less blank ones, comments and any title above.

    Without `line_breaks` in cells, a quote that is not closed on its line is plain text.
    """
    lines = table_lines(file)
    start = list(itertools.islice(lines, _SNIFFED_LINES))
    if not start:
        raise InputError(f"{file.path} is empty")
    delimiter, width = likely_delimiters(start)[0]
    begun = False
    for number, cells in split(file, itertools.chain(start, lines), delimiter, line_breaks):
        is_alone = width > 1 and len(cells) - cells.count("") == 1
        if cells[0].startswith("#") and (is_alone or len(cells) != width or cells[0] == "#"):
            continue
        if begun or not is_alone:
            begun = True
            yield number, cells
    if not begun:
        raise InputError(f"{file.path} holds no table")


def without_spare_columns(
    header: list[str], body: Iterator[Row]
) -> tuple[list[str], Iterator[Row]]:
    """Drop the empty last columns of a table whose lines end in a delimiter."""
    width = max((index + 1 for index, cell in enumerate(header) if cell), default=1)
    trimmed = ((n, cells if any(cells[width:]) else cells[:width]) for n, cells in body)
    return header[:width], trimmed


def table_lines(file: TextFile) -> Iterator[Line]:
    """Yield the lines that are not blank, less a first one that tells Excel the delimiter."""
    lines = file.lines()
    for first in itertools.islice(lines, 1):
        if not _EXCELS_HINT.fullmatch(first[1].strip()):
            yield first
    yield from lines


def likely_delimiters(lines: list[Line]) -> list[tuple[str, int]]:
    """Return the delimiters with the width that each gives the table, the likeliest first.

    A tab that divides most lines is the delimiter, and a space is only if nothing else does. Among
    the others, the one that divides most lines wins.
    """
    text = "\n".join(line[:_SNIFFED_CHARACTERS] for _, line in lines[:_SNIFFED_LINES])
    sample = [line for line in _QUOTED_CELL.sub("text", text).split("\n") if line.strip(",;| \t")]
    sample = [line for line in sample if not line.startswith("#")] or sample
    ranked = []
    for order, delimiter in enumerate(_DELIMITERS):
        divided = [_split_plain(line, delimiter) for line in sample]
        filled = [cells for cells in divided if len(cells) - cells.count("") > 1]
        share = len(filled) / max(len(sample), 1)
        merit = _FIXED_MERITS.get(delimiter, share) if share >= 0.5 else 0
        widths = Counter(len(cells) for cells in reversed(filled))
        width = widths.most_common(1)[0][0] if merit else 1
        ranked.append((-merit, order, delimiter, width))
    return [(delimiter, width) for _, _, delimiter, width in sorted(ranked)]


def split(
    file: TextFile, lines: Iterable[Line], delimiter: str, line_breaks: bool = True
) -> Iterator[Row]:
    """Yield the rows that have a filled cell."""
    remaining = iter(lines)
    for number, line in remaining:
        if '"' in line and (line_breaks or line.count('"') % 2 == 0):
            following = remaining if line_breaks else iter([(number, '"')])
            cells = _split_quoted(file, (number, line), following, delimiter)
        else:
            cells = _split_plain(line, delimiter)
        if any(cells):
            yield number, cells


def heading(cell: str) -> str:
    """Reduce a column's name to lower-case letters and digits."""
    return re.sub(r"[\W_]", "", cell.lower())


def find_column(header: list[str], names: tuple[str, ...]) -> int | None:
    """Return the column with the first of `names` that the header has."""
    headings = [heading(cell) for cell in header]
    return next((headings.index(name) for name in names if name in headings), None)


def _split_plain(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return line.strip(BLANKS).split()
    cells = line.split(delimiter)
    if _BLANK_BUT_TAB.search(line) or (delimiter != "\t" and "\t" in line):
        return [cell.strip(BLANKS) for cell in cells]
    return cells


def _split_quoted(
    file: TextFile, first: Line, following: Iterator[Line], delimiter: str
) -> list[str]:
    def lines_of_row() -> Iterator[str]:
        """The parser asks for another line only while a quote is open."""
        for _, line in itertools.chain([first], following):
            yield (line.strip(BLANKS).replace("\t", " ") if delimiter == " " else line) + "\n"
        raise file.error(first[0], "a quote is opened and never closed")

    try:
        cells = next(csv.reader(lines_of_row(), delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        problem = f"a cell has over {csv.field_size_limit():,} characters; is a quote left open?"
        raise file.error(first[0], problem) from None
    return [cell.strip(BLANKS) for cell in cells]
