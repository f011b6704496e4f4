"""The tab-separated tables that we write, and reading them back.

A missing value is `NA`. Text is written as it is, with three exceptions that `read_tsv` undoes: a
cell that a spreadsheet would run as a formula, or that reads `NA`, gets a leading apostrophe, as
does one that starts with an apostrophe itself; a cell with a tab, quote or line end is quoted.
"""

import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core.common.errors import InputError

_ROWS_AT_ONCE = 20_000
# From so many rows on, it pays to load the compiled writer.
_LONG_TABLE = 200_000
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
    if len(table) >= _LONG_TABLE:
        _write_long(table, path)
        return
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write("\t".join(map(_as_text, table.columns)) + "\n")
        for first in range(0, len(table), _ROWS_AT_ONCE):
            rows = table[first : first + _ROWS_AT_ONCE]
            columns: list[list[str]] = []
            for index, (_, column) in enumerate(rows.items()):
                # `score` repeats the column after it, and formatting is most of the work.
                repeats = index and column.equals(rows.iloc[:, index - 1])
                columns.append(columns[-1] if repeats else _cells(column))
            file.write("\n".join(map("\t".join, zip(*columns, strict=True))) + "\n")


def _write_long(table: pd.DataFrame, path: Path) -> None:
    step = _LONG_TABLE // 2
    with path.open("wb") as file, ThreadPoolExecutor(2) as spellers:
        file.write("\t".join(table.columns).encode() + b"\n")
        for first in range(0, len(table), 4 * step):
            starts = range(first, min(first + 4 * step, len(table)), step)
            file.writelines(spellers.map(_spelt, [table[at : at + step] for at in starts]))


def _spelt(rows: pd.DataFrame) -> memoryview:
    from pcadapt_core.formats.tables import spelling

    wholes, kinds = np.empty(rows.shape[::-1], np.int64), list[int]()
    texts, size = list[bytes](), (spelling.LONGEST_NUMBER + 1) * rows.size
    for values, (_, column) in zip(wholes, rows.items(), strict=True):
        if column.dtype.kind == "f":
            kinds.append(spelling.NUMBER)
            values.view(float)[:] = column.to_numpy(float, na_value=np.nan)
        elif column.dtype.kind == "i":
            kinds.append(spelling.WHOLE)
            values[:] = column.to_numpy(np.int64, na_value=spelling.MISSING_WHOLE)
        else:
            kinds.append(spelling.TEXT)
            codes, names = pd.factorize(column)
            cells = [b"NA", *(cell.encode() for cell in _cells(pd.Series(names)))]
            values[:] = codes + 1 + len(texts)
            size += int(np.array(list(map(len, cells)))[codes + 1].sum())
            texts += cells
    ends, out = np.cumsum([0, *map(len, texts)]), np.empty(size, np.uint8)
    blob = np.frombuffer(b"".join(texts), np.uint8)
    used = spelling.spell_rows(np.array(kinds), wholes, wholes.view(float), blob, ends, out)
    return out[:used].data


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
