"""Telling a table's header from its titles, comments and rows."""

from dataclasses import dataclass

from pcadapt_core.formats.delimited import Row, heading
from pcadapt_core.formats.tables import headings
from pcadapt_core.formats.tables.grids import Grid
from pcadapt_core.formats.tables.roster import Roster

# What R calls a column that has no name: of a vector, and of a matrix.
_UNNAMED = ("x", "v1", "v2", "v3")


@dataclass(frozen=True)
class Layout:
    """`header` is empty if there is none, or if it `may_be_shifted` against the rows."""

    header: list[str]
    rows: list[Row]
    may_be_shifted: bool = False

    @property
    def width(self) -> int:
        return max([len(self.header), *(len(cells) for _, cells in self.rows)])

    def column(self, index: int) -> list[str]:
        return [cells[index] if index < len(cells) else "" for _, cells in self.rows]

    def heading(self, index: int) -> str:
        return self.header[index] if index < len(self.header) else ""

    def role(self, index: int) -> str | None:
        return headings.role(self.heading(index))

    def is_row_numbers(self, index: int) -> bool:
        """Whether a column is the first, has no heading, and numbers the rows as R or pandas do."""
        if index or not self.header or heading(self.header[0]) not in ("", "unnamed0"):
            return False
        cells = self.column(0)
        return all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells)

    def is_numbered(self, index: int) -> bool:
        return all(cell.removesuffix(".0").isdecimal() for cell in self.column(index) if cell)

    def counts_rows(self, index: int) -> bool:
        """Whether a column runs 1, 2, 3 or 0, 1, 2, whatever its heading and any footer."""
        cells = [cell.removesuffix(".0") for cell in self.column(index)]
        numbers = [cell.lstrip("0") or "0" for cell in cells if cell.isdecimal()]
        first = int(numbers[:1] != ["0"])
        return len(numbers) > 1 and numbers == [str(first + n) for n in range(len(numbers))]


def find_layout(grid: Grid, roster: Roster, named: list[str]) -> Layout:
    """`named` are the headings that the user has asked for."""
    at = _header_row(grid.rows, roster, {heading(name) for name in named if not name.isdecimal()})
    below = grid.rows if at is None else grid.rows[at + 1 :]
    rows = [row for row in below if not _is_comment(row[1], roster)]
    if at is None:
        return Layout([], _without_titles(rows, roster))
    header = grid.rows[at][1]
    if header[0] == "#" and rows and len(header) == len(rows[0][1]) + 1:  # "# id pop"
        header = header[1:]
    if rows and all(len(cells) == len(header) + 1 for _, cells in rows):
        return _with_short_header(Layout(header, rows), roster, grid.starts_quoted)
    return Layout(header, rows)


def _is_comment(cells: list[str], roster: Roster) -> bool:
    return cells[0].startswith("#") and cells[0] != "#N/A" and not roster.has(cells[0])


def _without_titles(rows: list[Row], roster: Roster) -> list[Row]:
    """Drop the rows of one cell above a wider table, unless they name somebody."""
    for index, (_, cells) in enumerate(rows):
        if roster.find_in(cells):
            break
        if sum(map(bool, cells)) > 1:
            return rows[index:]
    return rows


def _header_row(rows: list[Row], roster: Roster, named: set[str]) -> int | None:
    """Of the rows above the first individual, take the last with the most known headings."""
    best, most = None, 0.0
    for index, (_, cells) in enumerate(rows):
        is_comment = _is_comment(cells, roster)
        below = [row for _, row in rows[index + 1 : index + 4] if not _is_comment(row, roster)]
        names_somebody = roster.find_in(cells) and not is_comment
        if names_somebody and not _heads_ids(cells, below, roster):
            break
        known = sum(headings.role(cell) is not None or heading(cell) in named for cell in cells)
        merit = known / len(cells) if _is_prose(cells, below) else float(known)
        if _is_rs_header(cells):
            merit += 1
        if merit >= max(most, 1):
            best, most = index, merit
        if names_somebody:
            break
    return best


def _is_prose(cells: list[str], below: list[list[str]]) -> bool:
    """A title or a comment can hold a word such as "sample", but has not the table's width."""
    if not below:
        return False
    filled = max(index for index, cell in enumerate(cells) if cell) + 1
    widest = max(len(row) for row in below)
    if cells[0].startswith("#"):
        return filled - (cells[0] == "#") != widest
    return filled > widest + 1


def _is_rs_header(cells: list[str]) -> bool:
    corner_is_empty = cells[0] == "" and len(cells) > 1 and all(cells[1:])
    return corner_is_empty or all(cell.lower() in _UNNAMED for cell in cells)


def _heads_ids(cells: list[str], below: list[list[str]], roster: Roster) -> bool:
    """A header can hold a cell that is also an id, such as a year or pandas' column 0."""
    if cells == ["", "0"]:
        return True
    return any(
        headings.role(cell) in roster.roles
        and not roster.has(cell)
        and any(index < len(row) and roster.has(row[index]) for row in below)
        for index, cell in enumerate(cells)
    )


def _with_short_header(plain: Layout, roster: Roster, is_quoted: bool) -> Layout:
    """Each row has a cell more than the header: R's row names first, or an unheaded column last."""
    shifted = Layout(["", *plain.header], plain.rows)

    def ids_in(index: int) -> int:
        return len({roster.find(cell) for cell in plain.column(index)} - {None})

    columns = range(len(plain.header))
    most = max(map(ids_in, range(plain.width)))
    headed = [index for index in columns if plain.role(index) in roster.roles]
    under, beside = (max((ids_in(i + step) for i in headed), default=0) for step in (0, 1))
    if under or beside:
        if 2 * beside <= under:
            return plain
        if 2 * under <= beside or plain.column(0) == plain.column(1):
            return shifted
    elif all(plain.role(index) for index in range(plain.width) if ids_in(index) == most):
        return shifted  # The ids would stand under another thing's heading.
    in_order = plain.column(0) == [str(number + 1) for number in range(len(plain.rows))]
    has_row_numbers = in_order and (bool(headed) or ids_in(0) < most)
    if any(plain.column(len(plain.header))):
        if is_quoted or has_row_numbers:
            return shifted
    elif not (is_quoted or has_row_numbers or headed):
        return plain  # A delimiter ends each row.
    return Layout([], plain.rows, may_be_shifted=True)
