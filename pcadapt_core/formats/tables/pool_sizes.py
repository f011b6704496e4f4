"""The number of individuals in each pool: one for all, a list, or a table."""

import math
import re
from os import PathLike
from pathlib import Path

import pandas as pd

from pcadapt_core.common.messages import InputError, listing
from pcadapt_core.formats.delimited import heading
from pcadapt_core.formats.genotypes.options import PoolOptions
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.tables.grids import Grid, read_grids
from pcadapt_core.formats.tables.roster import Roster, near_miss
from pcadapt_core.formats.text import TextFile

_SIZE = re.compile(r"(pool|sample)?sizes?n?|(n|no|num|number)(of)?ind\w*|individuals")
# These may as well number the rows.
_NUMBER = re.compile("n|no|num|number")
_HAPLOID_SIZE = re.compile(r"haploid\w*|n?chromosomes|nchr")
_POOL = re.compile(r"(pool|pop|population|sample)s?(id|name)?|id|name")


def with_pool_sizes(
    samples: pd.DataFrame,
    file: TextFile,
    line: int,
    options: PoolOptions,
    remarks: Remarks,
    *,
    is_named: bool,
    as_baypass: bool = False,
) -> pd.DataFrame:
    """Add `pool_size` to the pools that `line` of the `file` shows.

    Pools that have no names take those of a table, in its order. `as_baypass` takes a bare row of
    numbers for BayPass's own file, which counts chromosomes.
    """
    given, ids, ploidy = options.pool_size, samples["id"].tolist(), options.ploidy or 2
    if given is None:
        raise file.error(
            line,
            f"there are {len(ids)} pools, and their sizes are missing. Give --pool-size with the "
            "number of individuals in each: one number, a list such as 40,35, or a table",
        )
    if isinstance(given, dict):
        if absent := [name for name in ids if name not in given]:
            raise InputError(f"pool_size has no size for {listing(absent)}")
        sizes = [given[name] for name in ids]
    elif isinstance(given, str | PathLike):
        table = _SizeTable(Path(given), ids, ploidy, remarks)
        ids, sizes = table.bare(as_baypass) or table.named(is_named)
    else:
        sizes = given if isinstance(given, list) else [given] * len(ids)
        if len(sizes) != len(ids):
            problem = f"there are {len(ids)} pools, but --pool-size gives {len(sizes)} sizes"
            raise file.error(line, problem)
    span = f"{min(sizes):g}" + (f" to {max(sizes):g}" if max(sizes) > min(sizes) else "")
    remarks.note(f"Each pool has {span} individuals of ploidy {ploidy}.")
    return samples.assign(id=ids, pool_size=[float(size) for size in sizes])


class _SizeTable:
    def __init__(self, path: Path, ids: list[str], ploidy: int, remarks: Remarks) -> None:
        self._ids, self._ploidy, self._remarks, self._name = ids, ploidy, remarks, path.name
        self._roster = Roster(ids)
        grids = [grid for grid in read_grids(path, self._roster.has) if grid.rows]
        if len(grids) != 1:
            raise InputError(f"{path} {'has several sheets' if grids else 'is empty'}")
        self._grid: Grid = grids[0]
        rows = [(line, _without_empty_end(cells)) for line, cells in self._grid.rows]
        start = next((at for at, (_, cells) in enumerate(rows) if _size_column(cells)), None)
        self._header = [] if start is None else rows[start][1]
        rows = rows if start is None else rows[start + 1 :]
        self._rows = [row for row in rows if not row[1][0].startswith("#")]
        if not self._rows:
            raise InputError(f"{path} lists no pool")

    def bare(self, as_baypass: bool) -> tuple[list[str], list[float]] | None:
        """Read one row or one column of numbers, in the order of the pools."""
        cells = [(line, word) for line, row in self._rows for word in " ".join(row).split()]
        is_row = len(self._rows) == 1 and not self._header and _is_number(cells[0][1])
        if not is_row and len(cells) > len(self._rows):
            return None
        if not any(_is_number(cell) for _, cell in cells):
            return None
        is_haploid = self._is_haploid or (as_baypass and is_row)
        sizes = [self._size(line, cell, is_haploid) for line, cell in cells]
        if len(sizes) != len(self._ids):
            problem = f"there are {len(sizes)} sizes for {len(self._ids)} pools"
            raise self._grid.error(cells[-1][0], problem)
        unit = "chromosomes, as BayPass counts them" if is_haploid else "individuals"
        self._remarks.note(f"The sizes in {self._name} were taken in order, as numbers of {unit}.")
        return self._ids, sizes

    def named(self, is_named: bool) -> tuple[list[str], list[float]]:
        """Read a row for each pool, with its name and its size."""
        width = max(len(self._header), *(len(cells) for _, cells in self._rows))
        rows = [(line, cells + [""] * (width - len(cells))) for line, cells in self._rows]
        shift = int(0 < len(self._header) < min(len(cells) for _, cells in self._rows))
        first = rows[0][1]
        is_headed = not (_is_number(first[-1]) or self._roster.has(first[0])) and bool(first[-1])
        if not self._header and (width != 2 or is_headed):
            problem = "expected a pool and its size, or a header with a column named size"
            raise self._grid.error(rows[0][0], problem)
        sizes_at = (_size_column(self._header) or 2) - 1 + shift
        names_at = self._name_column(rows, sizes_at, shift)
        self._check_column([cells for _, cells in rows], sizes_at, shift)
        found: dict[str, float] = {}
        for line, cells in rows:
            name = self._roster.find(cells[names_at]) or cells[names_at]
            if name in found or not name:
                problem = f"{name!r} is listed twice" if name else "a pool has no name"
                raise self._grid.error(line, problem)
            if not is_named or name in self._ids:
                found[name] = self._size(line, cells[sizes_at], self._is_haploid)
        absent = [name for name in self._ids if name not in found]
        if not absent:
            return self._ids, [found[name] for name in self._ids]
        if not is_named and len(absent) == len(found) == len(self._ids):
            self._remarks.note(f"The pools were named from {self._name}, in its order.")
            return list(found), list(found.values())
        if not is_named and len(absent) == len(self._ids):
            problem = f"the table lists {len(found)} pools, but the data have {len(self._ids)}"
            raise self._grid.error(rows[-1][0], problem)
        hint = near_miss(absent, [cells[names_at] for _, cells in rows])
        raise self._grid.error(
            rows[-1][0],
            f"the table ends without a size for {listing(absent)}.{hint} Rows are matched by "
            "name; --sample-ids can name the pools anew, where a format takes it",
        )

    def _check_column(self, rows: list[list[str]], sizes_at: int, shift: int) -> None:
        if not self._header:
            return
        name, sizes = self._header[sizes_at - shift], [cells[sizes_at] for cells in rows]
        if _NUMBER.fullmatch(heading(name)) and sizes == [str(n + 1) for n in range(len(rows))]:
            raise InputError(
                f"{name!r} in {self._grid.name} numbers the rows; head the sizes 'size'"
            )
        for at, other in enumerate(self._header, start=shift):
            if _SIZE.fullmatch(heading(other)) and [cells[at] for cells in rows] != sizes:
                raise InputError(
                    f"{name!r} and {other!r} in {self._grid.name} may both be the sizes; keep one"
                )
        self._remarks.note(f"The pools' sizes are from column {name!r} of {self._name}.")

    def _name_column(self, rows: list[tuple[int, list[str]]], sizes_at: int, shift: int) -> int:
        headed = [at + shift for at, c in enumerate(self._header) if _POOL.fullmatch(heading(c))]
        others = headed or [at for at in range(len(rows[0][1])) if at != sizes_at] or [sizes_at]
        return max(others, key=lambda at: len({self._roster.find(c[at]) for _, c in rows} - {None}))

    @property
    def _is_haploid(self) -> bool:
        column = _size_column(self._header)
        return bool(column and _HAPLOID_SIZE.fullmatch(heading(self._header[column - 1])))

    def _size(self, line: int, cell: str, is_haploid: bool) -> float:
        if not cell or cell.upper() in ("NA", "."):
            raise self._grid.error(line, "a pool's size is missing")
        size = float(cell.replace(",", ".")) if _is_number(cell) else math.nan
        if not size >= 1:
            raise self._grid.error(line, f"the size {cell[:20]!r} is not a number, 1 or more")
        return size / self._ploidy if is_haploid else size


def _size_column(cells: list[str]) -> int:
    """Return the column, from 1, that is headed as the sizes; 0 if this is no header."""
    if any(map(_is_number, cells)):
        return 0
    names = [heading(cell) for cell in cells]
    for pattern in (_SIZE, _HAPLOID_SIZE, _NUMBER):
        if matches := [number for number, name in enumerate(names, 1) if pattern.fullmatch(name)]:
            return matches[0]
    return 0


def _is_number(cell: str) -> bool:
    """Three digits after a comma or a point may be thousands, and so are no number."""
    return re.fullmatch(r"-?[0-9]{1,9}([.,]([0-9]{1,2}|[0-9]{4,20}))?", cell) is not None


def _without_empty_end(cells: list[str]) -> list[str]:
    return cells[: max(at for at, cell in enumerate(cells) if cell) + 1]
