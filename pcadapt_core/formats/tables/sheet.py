"""A table of individuals, whose column of ids is settled once. It is never joined by order."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from pcadapt_core.common.messages import InputError, in_words, listing
from pcadapt_core.formats import delimited
from pcadapt_core.formats.tables import headings
from pcadapt_core.formats.tables.grids import Grid, read_grids
from pcadapt_core.formats.tables.layout import find_layout
from pcadapt_core.formats.tables.roster import Roster, near_miss
from pcadapt_core.formats.text import plain_path

T = TypeVar("T")


class NoIdsError(InputError):
    """A table names nobody."""


@dataclass(frozen=True)
class IdColumn:
    """One column or PLINK's two, and whom each row names by them."""

    columns: tuple[int, ...]
    names: list[str | None]

    @property
    def count(self) -> int:
        return len(set(self.names) - {None})


class Sheet:
    """Headings outrank contents, and columns that name different individuals are refused."""

    def __init__(
        self,
        path: Path,
        grid: Grid,
        roster: Roster,
        *,
        id_column: str | None = None,
        other_column: str | None = None,
        is_list: bool = False,
    ) -> None:
        """A table that `is_list` need not name everybody, so that any column may be its ids."""
        self.grid, self.roster, self._is_list = grid, roster, is_list
        self.suffix = plain_path(path).suffix.lower()
        self.short_name = path.name + grid.name.removeprefix(str(path))
        self.layout = find_layout(grid, roster, [n for n in (id_column, other_column) if n])
        if self.layout.may_be_shifted and not is_list:
            raise InputError(
                f"{self.grid.name}: each row has one cell more than the header, so the headings "
                "may belong to the first columns or to the last; give every column a heading"
            )
        singles = [
            IdColumn((index,), roster.find_all(self.layout.column(index)))
            for index in range(self.layout.width)
        ]
        stated = None if id_column is None else self.find_column(id_column)
        self.ids = self._settle(singles) if stated is None else singles[stated]
        if not self.ids.count and (self.layout.rows or not is_list):
            cells = (cell for _, row in self.layout.rows for cell in row)
            raise NoIdsError(
                f"no column of {grid.name} holds the individuals' ids, which are "
                f"{listing(roster.names, 3)}.{near_miss(roster.names, cells)} Rows are matched by "
                "id, never by order"
            )
        # PLINK often repeats the id as the family.
        copies = [single.columns[0] for single in singles if single.names == self.ids.names]
        self.id_columns = {self.ids.columns[-1], *copies}

    def find_column(self, name: str) -> int | None:
        """Find a column by its heading, or else by its number from 1."""
        header = self.layout.header
        if name in header:
            return header.index(name)
        if (index := delimited.find_column(header, (delimited.heading(name),))) is not None:
            return index
        is_number = name.isdecimal() and len(name) < 9 and 1 <= int(name) <= self.layout.width
        return int(name) - 1 if is_number else None

    def describe(self, *columns: int) -> str:
        names = [repr(self.layout.heading(i)) if self.layout.heading(i) else i + 1 for i in columns]
        return f"{'column' if len(columns) == 1 else 'columns'} {in_words(names)}"

    def hidden_ids(self) -> set[str]:
        """Return those whom only the hidden rows of a workbook name."""
        rows = zip(self.layout.rows, self.ids.names, strict=True)
        shown = {name for (line, _), name in rows if line not in self.grid.hidden_lines}
        return {name for name in self.ids.names if name is not None and name not in shown}

    def unknown_ids(self) -> list[str]:
        cells = zip(*map(self.layout.column, self.ids.columns), strict=True)
        rows = zip(cells, self.ids.names, strict=True)
        return [" ".join(parts) for parts, name in rows if name is None and any(parts)]

    def values(self, index: int, what: str) -> list[tuple[int, str]]:
        """Return the line and the cell of each of the roster's names, in its order."""
        found: dict[str, tuple[int, str]] = {}
        rows = zip(self.layout.rows, self.ids.names, self.layout.column(index), strict=True)
        for (line, _), name, cell in rows:
            if name is not None:
                earlier, value = found.setdefault(name, (line, cell))
                if value != cell:
                    raise self.grid.error(line, f"{name!r} has another {what} on line {earlier}")
        self._check_widths()
        if absent := [name for name in dict.fromkeys(self.roster.names) if name not in found]:
            raise InputError(
                f"{self.grid.name} has no row for {listing(absent)} in "
                f"{self.describe(*self.ids.columns)}.{self._why_absent(absent)} Rows are matched "
                "by id, never by order; add the rows, or leave those individuals out with --keep "
                "or --remove"
            )
        return [found[name] for name in self.roster.names]

    def _check_widths(self) -> None:
        """A delimiter within a cell moves the cells after it, and makes that row longer."""
        used = zip(self.layout.rows, self.ids.names, strict=True)
        rows = [row for row, name in used if name is not None]
        usual = max(len(self.layout.header), min(len(cells) for _, cells in rows))
        problem = "there are more columns than the header has"
        if self.grid.split_at_spaces:  # A name of two words may stand in every row.
            usual = len(self.layout.header)
            problem += "; if a name holds a space, quote it or divide the columns by tabs"
        for line, cells in rows:
            if self.layout.header and any(cells[usual:]):
                raise self.grid.error(line, problem)

    def _why_absent(self, absent: list[str]) -> str:
        # A number may stand anywhere, and be no id.
        wanted = {name for name in absent if not name.isdecimal()}
        for line, cells in self.grid.rows:
            if stray := wanted.intersection(" ".join(cells).replace(",", " ").split()):
                return f" Line {line} holds {min(stray)!r}, but is not laid out as the others are."
        return near_miss(absent, self.unknown_ids())

    def _settle(self, singles: list[IdColumn]) -> IdColumn:
        candidates = self._candidates(singles)
        best = max(candidates, key=lambda column: column.count, default=IdColumn((0,), []))
        if (pair := self._pair()) is not None and pair.count >= max(self._least(best, singles), 1):
            return pair
        for other in candidates:
            if other is not best and self._is_rival(other, best):
                both = sorted([*best.columns, *other.columns])
                raise InputError(
                    f"{self.grid.name}: {self.describe(*both)} both hold ids, and name different "
                    f"individuals; {self._cure_for_rivals()}"
                )
        return best

    def _cure_for_rivals(self) -> str:
        if not self._is_list or self.layout.header:
            return "say which is meant with --id-column"
        if len(self.layout.rows) == 1:
            return "put each id on a line of its own"
        return "put each id on a line of its own or, if only one column is meant, give --id-column"

    def _least(self, best: IdColumn, singles: list[IdColumn]) -> int:
        """PLINK's pair wins if it names as many as any column does that is not its first."""
        if self._is_list and best.columns == (0,) and not self.layout.header:
            return sum(name is not None for name in singles[1].names)
        return best.count

    def _candidates(self, singles: list[IdColumn]) -> list[IdColumn]:
        layout = self.layout
        if self.suffix == ".fam" and not layout.header:
            return singles[1:2]
        roles = [layout.role(index) for index in range(layout.width)]
        headed = [s for s, role in zip(singles, roles, strict=True) if role in self.roster.roles]
        if any(column.count for column in headed):
            unknown = [s for s, role in zip(singles, roles, strict=True) if role is None]
            return headed + self._rivals_of_a_counter(headed, unknown)
        others = []
        for index, (column, role) in enumerate(zip(singles, roles, strict=True)):
            # Populations, sexes and families are often numbered, as individuals may be.
            is_else = role not in (None, headings.PLANE) and layout.is_numbered(index)
            if column.count and not is_else and not layout.is_row_numbers(index):
                others.append(column)
        # Row names are the ids of a table that has no others. A list without ids is no list.
        if not others and not headed and not self._is_list and layout.is_row_numbers(0):
            return singles[:1]
        return others

    def _rivals_of_a_counter(
        self, headed: list[IdColumn], others: list[IdColumn]
    ) -> list[IdColumn]:
        """A heading settles nothing if its column may only number the rows, sorted anew or not."""
        layout, best = self.layout, max(headed, key=lambda column: column.count)
        (index,) = best.columns
        is_key = delimited.heading(layout.heading(index)) == "id" and layout.is_numbered(index)
        if not layout.counts_rows(index) and (self._is_list or not is_key):
            return []
        return [
            other
            for other in others
            if 3 * other.count > 2 * best.count
            and not layout.counts_rows(*other.columns)
            and not layout.is_row_numbers(*other.columns)
        ]

    def _pair(self) -> IdColumn | None:
        layout = self.layout
        roles = [layout.role(index) for index in range(layout.width)]
        if headings.FAMILY in roles and headings.ID in roles:
            columns = (roles.index(headings.FAMILY), roles.index(headings.ID))
        elif layout.width > 1 and (not layout.header or roles[1] == headings.ID):
            columns = (0, 1)
        else:
            return None
        if layout.is_row_numbers(columns[0]):
            return None
        return IdColumn(columns, list(map(self.roster.find_pair, *map(layout.column, columns))))

    def _is_rival(self, other: IdColumn, best: IdColumn) -> bool:
        if self._is_list:
            return other.count > 0 and set(other.names) - {None} != set(best.names) - {None}
        pairs = zip(other.names, best.names, strict=True)
        differs = any(theirs not in (None, ours) for theirs, ours in pairs)
        # A column of numbered groups repeats itself far more than one of ids with a few slips.
        return differs and 3 * other.count > 2 * best.count


def most_telling(faults: list[InputError]) -> InputError:
    """Of the faults of several readings, return the first of one that did find ids."""
    return next((fault for fault in faults if not isinstance(fault, NoIdsError)), faults[0])


def from_table(
    path: Path, roster: Roster, use: Callable[[Grid], T], same: Callable[[T, T], bool]
) -> T:
    """Return what `use` makes of a table, or of those sheets of a workbook that it can use."""
    grids = read_grids(path, roster.has)
    filled = [grid for grid in grids if grid.rows] or [Grid(str(path), [])]
    answers, faults = [], []
    for grid in filled:
        try:
            answers.append((grid, use(grid)))
        except InputError as error:
            faults.append(error)
    if not answers:
        raise most_telling(faults)
    (first, answer), *others = answers
    for grid, other in others:
        if not same(answer, other):
            raise InputError(
                f"{first.name} and {grid.name} disagree; save the sheet that is meant as a file "
                "of its own"
            )
    return answer
