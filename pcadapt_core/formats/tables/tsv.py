"""The tab-separated tables that we write, and reading them back.

A missing value is `NA`. Text is written as it is, with three exceptions that `read_tsv` undoes: a
cell that a spreadsheet would run as a formula, or that reads `NA`, gets a leading apostrophe, as
does one that starts with an apostrophe itself; a cell with a tab, quote or line end is quoted.
"""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core.common.errors import InputError

_ROWS_AT_ONCE = 20_000
_NAMES = (
    "chrom",
    "id",
    "status",
    "population",
    "dataset",
    "case",
    "method",
    "gene",
    "genes",
    "set",
    "description",
    "catalog_id",
    "trait",
    "pubmed",
)
_UNSAFE_START = re.compile(r"\s*[=+@]|\s*-.|'|NA$", re.DOTALL)
_MAYBE_UNSAFE = re.compile(r"""[\t\r\n"]|\0\s*[-=+@']|\0NA\0""")


def write_tsv(table: pd.DataFrame, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write("\t".join(table.columns) + "\n")
        for first in range(0, len(table), _ROWS_AT_ONCE):
            rows = table[first : first + _ROWS_AT_ONCE]
            columns: list[list[str]] = []
            for index, (_, column) in enumerate(rows.items()):
                # `score` repeats the column after it, and formatting is most of the work.
                repeats = index and column.equals(rows.iloc[:, index - 1])
                columns.append(columns[-1] if repeats else _cells(column))
            file.write("\n".join(map("\t".join, zip(*columns, strict=True))) + "\n")


def read_tsv(path: Path, types: dict[str, str] | None = None) -> pd.DataFrame:
    """Read one of our tables. Columns that hold names are never taken for numbers.

    `types` gives those of further columns; a "string" is a name.
    """
    kinds: dict[str, Any] = dict.fromkeys(_NAMES, str) | dict.fromkeys(
        ("factor", "distance"), "Int64"
    )
    kinds |= types or {}
    names = [*_NAMES, *(name for name, kind in kinds.items() if kind == "string")]
    try:
        table = pd.read_csv(path, sep="\t", dtype=kinds, na_values=["NA"], keep_default_na=False)
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {error}") from None
    for name in table.columns.intersection(names):
        table[name] = table[name].str.removeprefix("'")
    return table


def _cells(column: "pd.Series[Any]") -> list[str]:
    missing = column.isna().to_numpy()
    if column.dtype.kind in "fiub":
        pattern = "%.7g\t" if column.dtype.kind == "f" else "%s\t"
        values = (column.fillna(0) if missing.any() else column).tolist()
        cells = (pattern * len(values) % tuple(values)).split("\t")[:-1]
    elif isinstance(column.dtype, pd.CategoricalDtype) and len(column.cat.categories) < len(column):
        names = np.array([*_cells(column.cat.categories.to_series()), "NA"], object)
        cells = names[column.cat.codes].tolist()
    else:
        cells = list(map(str, column.tolist()))
        if _MAYBE_UNSAFE.search("\0".join(["", *cells, ""])):
            cells = list(map(_as_text, cells))
    for row in np.flatnonzero(missing):
        cells[row] = "NA"
    return cells


def _as_text(cell: str) -> str:
    cell = f"'{cell}" if _UNSAFE_START.match(cell) else cell
    return '"' + cell.replace('"', '""') + '"' if re.search(r'[\t\r\n"]', cell) else cell
