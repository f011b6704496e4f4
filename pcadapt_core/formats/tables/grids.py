"""The cells of a small table, from text or from a workbook, before anything is made of them."""

import contextlib
import datetime
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pcadapt_core.common.errors import InputError
from pcadapt_core.formats import delimited
from pcadapt_core.formats.delimited import Row
from pcadapt_core.formats.text import BLANKS, TextFile, require_file

# A sheet of a million individuals with 50 columns. More is a mistake, or a file made to harm.
_MOST_CELLS, _MOST_UNZIPPED_BYTES = 50_000_000, 1 << 30


@dataclass(frozen=True)
class Grid:
    """`name` is for messages. R quotes its headings, which `starts_quoted` tells of."""

    name: str
    rows: list[Row]
    starts_quoted: bool = False
    guessed_encoding: bool = False

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.name}, line {line}: {problem}")


def read_grids(path: Path, is_id: Callable[[str], bool]) -> list[Grid]:
    """Return each sheet of a workbook, or the one table of a text file."""
    with require_file(path).open("rb") as file:
        is_zip = file.read(4) == b"PK\x03\x04"
    return _workbook_grids(path) if is_zip else [_text_grid(path, is_id)]


def _text_grid(path: Path, is_id: Callable[[str], bool]) -> Grid:
    """Take the likeliest delimiter, unless another lays bare more than twice as many ids."""
    file = TextFile(path, lenient=True)
    lines = list(delimited.table_lines(file))
    readings: list[tuple[int, list[Row]]] = []
    faults = []
    for delimiter, _ in delimited.likely_delimiters(lines):
        try:
            rows = list(delimited.split(file, lines, delimiter))
        except InputError as error:
            faults.append(error)
            if not readings:
                break
            continue
        if delimiter == "\t":
            rows = _with_typed_spaces(rows, is_id)
        readings.append((sum(any(map(is_id, cells)) for _, cells in rows), rows))
        if 2 * readings[0][0] > len(lines):  # No other can beat it.
            break
    if not readings:
        raise faults[0]
    most = max(count for count, _ in readings)
    chosen = next(rows for count, rows in readings if 2 * count > most or most == 0)
    starts_quoted = any(line.startswith('"') for _, line in lines[:1])
    return Grid(str(path), chosen, starts_quoted, file.guessed_encoding)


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


def _workbook_grids(path: Path) -> list[Grid]:
    import openpyxl  # Slow to load.

    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MOST_UNZIPPED_BYTES:
                raise ValueError("it unpacks to over 1 GB")
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles, which we do not use.
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            with contextlib.closing(book):
                shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
                return [Grid(f"{path} [{s.title}]", list(_sheet_rows(s))) for s in shown]
    except MemoryError:
        raise
    except Exception as error:  # A damaged workbook can fail in any layer of zip and XML.
        raise InputError(
            f"{path} cannot be read as an .xlsx workbook ({error}); save it as CSV UTF-8"
        ) from None


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    seen = 0
    for number, row in enumerate(sheet.iter_rows(), start=1):
        seen += len(row) + 1
        if seen > _MOST_CELLS:
            raise ValueError(f"a sheet has over {_MOST_CELLS:,} cells")
        cells = [_shown(cell) for cell in row]
        if any(cells):
            yield number, cells


def _shown(cell: Any) -> str:
    """Return a cell as the sheet shows it: 7 with the format 000 is 007."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, int) and re.fullmatch("0+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    return unicodedata.normalize("NFC", str(value)).strip(BLANKS)
