"""Reading the sheets of an .xlsx workbook as they are shown."""

import bisect
import contextlib
import datetime
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any
from xml.parsers import expat

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import range_boundaries

from pcadapt_core.common.messages import InputError
from pcadapt_core.formats.delimited import Row
from pcadapt_core.formats.text import BLANKS

# A sheet of a million individuals with 50 columns. More is a mistake, or a file made to harm.
_MOST_CELLS, _MOST_UNZIPPED_BYTES = 50_000_000, 1 << 30

Worksheet = tuple[str, list[Row], frozenset[int]]
"""The title, the rows, and the numbers of those that are hidden."""


def read_worksheets(path: Path) -> list[Worksheet]:
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MOST_UNZIPPED_BYTES:
                raise ValueError("it unpacks to over 1 GB")
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles, which we do not use.
            return list(_visible_sheets(file))
    except MemoryError:
        raise
    except Exception:  # A damaged workbook can fail in any layer of zip and XML.
        raise InputError(
            f"{path} cannot be read as an .xlsx workbook; save it as CSV UTF-8"
        ) from None


def _visible_sheets(file: IO[bytes]) -> Iterator[Worksheet]:
    reader = ExcelReader(file, read_only=True, data_only=True)
    reader.read()
    members = {sheet.name: link.target for sheet, link in reader.parser.find_sheets()}
    with contextlib.closing(reader.wb) as book:
        for sheet in book.worksheets:
            if sheet.sheet_state == "visible":
                rows = list(_sheet_rows(sheet))
                with reader.archive.open(members[sheet.title]) as source:
                    hidden, merged = _hidden_and_merged(source)
                _fill_down(rows, merged)
                yield sheet.title, rows, hidden


def _hidden_and_merged(source: IO[bytes]) -> tuple[frozenset[int], list[str]]:
    """openpyxl tells of hidden rows and merged ranges only if it holds every cell in memory."""
    hidden, merged, row = set(), [], 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal row
        tag = name.rpartition(":")[2]
        if tag == "row":
            row = int(attributes.get("r", row + 1))
            if attributes.get("hidden") in ("1", "true"):
                hidden.add(row)
        elif tag == "mergeCell":
            merged.append(attributes["ref"])

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.ParseFile(source)
    return frozenset(hidden), merged


def _fill_down(rows: list[Row], merged: list[str]) -> None:
    """Give a merged cell's value to each row that it spans. A title across columns stays one."""
    numbers = [number for number, _ in rows]
    for left, top, _, bottom in map(range_boundaries, merged):
        spanned = rows[bisect.bisect_left(numbers, top) : bisect.bisect_right(numbers, bottom)]
        if spanned and spanned[0][0] == top and len(spanned[0][1]) >= left:
            for _, cells in spanned[1:]:
                cells += [""] * (left - len(cells))
                cells[left - 1] = spanned[0][1][left - 1]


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
