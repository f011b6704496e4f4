"""The cells of a small table, from text or from a workbook, before anything is made of them."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from pcadapt_core.common.messages import InputError
from pcadapt_core.formats import delimited
from pcadapt_core.formats.delimited import Row
from pcadapt_core.formats.text import TextFile, require_file

COMMENT = re.compile(r"\s#+\s*(?![\s#]|(\d+\w?|\w\d*|N/A)?$)")
"""The start of a remark at the end of a line. In a name such as "Site #3" there is none."""


@dataclass(frozen=True)
class Grid:
    """`name` is for messages. R quotes its headings, which `starts_quoted` tells of."""

    name: str
    rows: list[Row]
    starts_quoted: bool = False
    guessed_encoding: bool = False
    split_at_spaces: bool = False
    hidden_lines: frozenset[int] = frozenset()

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.name}, line {line}: {problem}")


def read_grids(path: Path, is_id: Callable[[str], bool]) -> list[Grid]:
    """Return each sheet of a workbook, or the one table of a text file."""
    with require_file(path).open("rb") as file:
        is_zip = file.read(4) == b"PK\x03\x04"
    if not is_zip:
        return [_text_grid(path, is_id)]
    from pcadapt_core.formats.tables.excel import read_worksheets  # Slow to load.

    sheets = read_worksheets(path)
    return [Grid(f"{path} [{title}]", rows, hidden_lines=hidden) for title, rows, hidden in sheets]


def _text_grid(path: Path, is_id: Callable[[str], bool]) -> Grid:
    """Take the likeliest delimiter, unless another lays bare more than twice as many ids."""
    file = TextFile(path, lenient=True)
    lines = list(delimited.table_lines(file))
    readings: list[tuple[int, str, list[Row]]] = []
    faults = []
    for delimiter, _ in delimited.likely_delimiters(lines):
        try:
            rows = list(delimited.split(file, lines, delimiter))
        except InputError as error:
            faults.append(error)
            if not readings:
                break
            continue
        if delimiter in ("\t", " "):
            rows = [(line, _without_comment(cells, delimiter, is_id)) for line, cells in rows]
        if delimiter == "\t":
            rows = _with_typed_spaces(rows, is_id)
        readings.append((sum(any(map(is_id, cells)) for _, cells in rows), delimiter, rows))
        if 2 * readings[0][0] > len(lines):  # No other can beat it.
            break
    if not readings:
        raise faults[0]
    most = max(count for count, _, _ in readings)
    _, delimiter, chosen = next(one for one in readings if 2 * one[0] > most or most == 0)
    starts_quoted = any(line.startswith('"') for _, line in lines[:1])
    return Grid(str(path), chosen, starts_quoted, file.guessed_encoding, delimiter == " ")


def _without_comment(cells: list[str], delimiter: str, is_id: Callable[[str], bool]) -> list[str]:
    """Drop a remark that starts with a lone # and ends the row of an individual."""
    for index, cell in enumerate(cells):
        is_mark = cell.partition(" ")[0] == "#" and any(map(is_id, cells[:index]))
        if is_mark and COMMENT.match(" " + " ".join(cells[index:])):
            is_last = delimiter == " " or not any(cells[index + 1 :])
            return cells[:index] if is_last else cells
    return cells


def _with_typed_spaces(rows: list[Row], is_id: Callable[[str], bool]) -> list[Row]:
    """Mend the rows of a tab-separated table in which spaces were typed for the tabs."""
    widths = Counter(len(cells) for _, cells in rows if len(cells) > 1)
    if not widths:
        return rows
    width, mended = widths.most_common(1)[0][0], []
    for line, cells in rows:
        words = " ".join(cells).split()
        fits = len(cells) < width == len(words) and not any(map(is_id, cells))
        mended.append((line, words if fits and any(map(is_id, words)) else cells))
    return mended
