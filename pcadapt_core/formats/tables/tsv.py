"""The tab-separated tables that we write, and reading them back.

A missing value is `NA`. Text is written as it is, with three exceptions that `read_tsv` undoes: a
cell that a spreadsheet would run as a formula, or that reads `NA`, gets a leading apostrophe, as
does one that starts with an apostrophe itself; a cell with a tab, quote or line end is quoted.
"""

import hashlib
import itertools
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.messages import InputError
from pcadapt_core.data.lines import Lines

LONG_BLOCK = 1 << 16
"""The rows to spell at once."""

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
    "env_variable",
)
_UNSAFE_START = re.compile(r"\s*[=+@]|\s*-.|'|NA$", re.DOTALL)
_PLAIN_START = np.array(
    [" " < chr(byte) <= "~" and chr(byte) not in "=+@-'" for byte in range(256)]
)
_MAYBE_UNSAFE = re.compile(r"""[\t\r\n"]|\0\s*[-=+@']|\0NA\0""")


def write_tsv(table: pd.DataFrame, path: Path) -> None:
    if len(table) >= _LONG_TABLE:
        blocks = (table[at : at + LONG_BLOCK] for at in range(0, len(table), LONG_BLOCK))
        write_spelt(table.columns, Workers(2).map(spelt, blocks), path)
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


def write_spelt(headings: Iterable[str], blocks: Iterable[memoryview], path: Path) -> str:
    """Write a long table from its `spelt` blocks, and return the file's SHA-256."""
    heading = ("\t".join(headings) + "\n").encode()
    digest = hashlib.sha256(heading)
    with path.open("wb") as file:
        file.write(heading)
        for block in blocks:
            file.write(block)
            digest.update(block)
    return digest.hexdigest()


def spelt(rows: "pd.DataFrame | dict[str, Any]") -> memoryview:
    """Return the lines of a block, whose columns are arrays, or `Lines`. Any thread may call it."""
    from pcadapt_core.formats.tables import number_format

    columns = [column for _, column in rows.items()]
    wholes, kinds = np.empty((len(columns), len(columns[0])), np.int64), list[int]()
    texts, size = list[Lines](), (number_format.LONGEST_NUMBER + 1) * wholes.size
    for index, (values, column) in enumerate(zip(wholes, columns, strict=True)):
        kind = "O" if isinstance(column, Lines) else column.dtype.kind
        if index and column is columns[index - 1]:
            kinds.append(number_format.REPEAT)
        elif kind == "f":
            kinds.append(number_format.NUMBER)
            values.view(float)[:] = _filled(column, float, np.nan)
        elif kind == "i":
            kinds.append(number_format.WHOLE)
            values[:] = _filled(column, np.int64, number_format.MISSING_WHOLE)
        else:
            kinds.append(number_format.TEXT)
            codes, cells = _coded(column)
            values[:] = codes + sum(map(len, texts))
            size += int(np.diff(cells.starts)[codes].sum())
            texts.append(cells)
    joined, out = Lines.joined(texts), np.empty(size, np.uint8)
    numbers = wholes.view(float)
    used = number_format.spell_rows(
        np.array(kinds), wholes, numbers, joined.text, joined.starts, out
    )
    return out[:used].data


def _filled(column: Any, kind: type, missing: float) -> NDArray[Any]:
    return column if isinstance(column, np.ndarray) else column.to_numpy(kind, na_value=missing)


def _coded(column: Any) -> tuple[NDArray[np.intp], Lines]:
    """Return a column's distinct cells as they are written, and which of them each row has."""
    if not isinstance(column, Lines):
        codes, names = pd.factorize(column)
        return codes + 1, Lines.of_cells(["NA", *_cells(pd.Series(names))])
    if not _is_plain(column):
        text, spans = column.text.tobytes(), itertools.pairwise(column.starts.tolist())
        column = Lines.of_cells(_as_text(text[start : end - 1].decode()) for start, end in spans)
    return np.arange(len(column)), column


def _is_plain(cells: Lines) -> bool:
    """Whether surely no cell needs an apostrophe or quotes."""
    firsts, text = cells.text[cells.starts[:-1]], cells.text
    may_be_na = (firsts == ord("N")) & (np.diff(cells.starts) == 3)
    odd = np.count_nonzero((text < ord(" ")) | (text == ord('"'))) > len(cells)
    return bool(_PLAIN_START[firsts].all()) and not odd and not may_be_na.any()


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
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    except ValueError:
        raise InputError(f"{path} cannot be read: it was changed or cut") from None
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
