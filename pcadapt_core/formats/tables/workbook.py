"""Tables for spreadsheets, with typed cells: SEPT2, 007 and 1:69761 stay what they are."""

import datetime
import io
from collections.abc import Mapping
from pathlib import Path

import pandas as pd
import xlsxwriter

MOST_ROWS = 10_000
# The first day that a zip archive can hold. With a fixed date, reruns are identical.
_UNDATED = datetime.datetime(1980, 1, 1)


def write_workbook(tables: Mapping[str, pd.DataFrame], path: Path) -> None:
    """Write a sheet per table. A long table is cut, and its sheet's name says so."""
    # Made in memory, because XlsxWriter turns a full disk into an error of its own.
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": _UNDATED})
        bold = book.add_format({"bold": True})
        for name, table in tables.items():
            sheet = book.add_worksheet(
                name if len(table) <= MOST_ROWS else f"{name} (top {MOST_ROWS})"
            )
            sheet.freeze_panes(1, 0)
            for column, (heading, values) in enumerate(table[:MOST_ROWS].items()):
                sheet.write_string(0, column, str(heading), bold)
                is_number = values.dtype.kind in "fiu"
                for row, (value, known) in enumerate(
                    zip(values, values.notna(), strict=True), start=1
                ):
                    if known and is_number:
                        sheet.write_number(row, column, value)
                    elif known:
                        sheet.write_string(row, column, str(value))
    path.write_bytes(content.getvalue())
