"""A table of environmental variables, with a row for each individual, population or pool."""

import math
import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from pcadapt_core.common.messages import InputError, counted, listing, near_miss
from pcadapt_core.data.tables import VARIABLE
from pcadapt_core.formats.remarks import Data, Remarks
from pcadapt_core.formats.tables import headings
from pcadapt_core.formats.tables.coordinates import NO_VALUE
from pcadapt_core.formats.tables.grids import Grid
from pcadapt_core.formats.tables.roster import Roster, folded
from pcadapt_core.formats.tables.samples import by_individual_or_population, full_sheet
from pcadapt_core.formats.tables.sheet import NoIdsError, Sheet, from_table

# Rasters mark the sea, and other gaps, with this number or a lower one.
_NO_DATA = -9999
_NINES, _FAR = (99, 99.9, 99.99, 999, 999.9, 9999), 3
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2},\d{3}")
_SPACE = re.compile(r"(?<=\d)\s(?=\d{3}\b)")
_MOST_NAMED = 30

Cells = list[tuple[int, str]]
"""A line and a cell for each sample."""


class _NoVariableError(InputError):
    """A column is passed over for this reason, or refused if it was asked for."""


def join_environment(
    data: Data, table: Path | pd.DataFrame, columns: list[str], id_column: str | None
) -> Data:
    """Add the variables to the samples. `source["environment"]` has any two words of each."""

    def join(roster: Roster, id_column: str | None) -> Data:
        path = table if isinstance(table, Path) else Path("env")

        def use(grid: Grid) -> Data:
            remarks = Remarks()
            sheet = full_sheet(path, grid, roster, remarks, id_column)
            return _with_variables(data, sheet, columns, remarks)

        if isinstance(table, pd.DataFrame):
            return use(_as_grid(table))
        return from_table(path, roster, use, lambda one, other: one.samples.equals(other.samples))

    try:
        return by_individual_or_population(data.samples, join, id_column)
    except NoIdsError as error:
        advice = "" if "population" in data.samples else ". For a table of populations, give --pops"
        raise InputError(f"{error}{advice}") from None


def _as_grid(table: pd.DataFrame) -> Grid:
    if table.index.name is not None or table.index.dtype.kind != "i":
        table = table.reset_index(allow_duplicates=True)
    cells = table.astype(object).where(table.notna(), "").map(str).to_numpy().tolist()
    return Grid("env", list(enumerate([list(map(str, table.columns)), *cells], start=1)))


def _with_variables(data: Data, sheet: Sheet, asked: list[str], remarks: Remarks) -> Data:
    header, values, words, passed_over = _header(sheet), {}, {}, []
    for index in _asked(sheet, header, asked) if asked else _likely(sheet, header):
        name = header[index]
        if name in values:
            raise InputError(f"{sheet.grid.name} has two columns {name!r}; rename one")
        try:
            values[name], words[name] = _variable(sheet, name, sheet.values(index, name), remarks)
        except _NoVariableError as reason:
            if asked:
                raise InputError(f"{name!r} in {sheet.grid.name} {reason}") from None
            passed_over.append(f"{name!r} {reason}")
    if not values:
        why = f": {'; '.join(passed_over)}" if passed_over else ""
        raise InputError(f"{sheet.grid.name} has no variable{why}. --env-columns can name some")
    named = [f"{name} ({' or '.join(two)})" if two else name for name, two in words.items()]
    remarks.note(
        f"The environment is {counted(len(values), 'variable')} of {sheet.short_name}, by the "
        f"names in {sheet.describe(*sheet.ids.columns)}: {listing(named, _MOST_NAMED)}."
        + ("" if asked else " --env-columns chooses others.")
    )
    if passed_over:
        remarks.warn(f"Not used from {sheet.short_name}: {'; '.join(passed_over)}.")
    earlier = [VARIABLE + name for name in data.source.get("environment", {})]
    samples = data.samples.drop(columns=earlier)
    samples = samples.assign(**{VARIABLE + name: column for name, column in values.items()})
    source = data.source | {"environment": words}
    return remarks.added_to(replace(data, samples=samples, source=source))


def _header(sheet: Sheet) -> list[str]:
    """No heading need be a known one: the row above the first sample's will do."""
    layout = sheet.layout
    first = next(row for row, name in enumerate(sheet.ids.names) if name is not None)
    header = layout.header
    if not header:
        above = [cells for _, cells in layout.rows[:first]]
        header = next((row for row in above if all(math.isnan(_number(c)) for c in row)), [])
        if len(header) == len(layout.rows[first][1]) - 1:  # R gives its row names no heading.
            header = ["", *header]
    if not header:
        raise InputError(f"{sheet.grid.name} needs a first row that names its variables")
    return header


def _asked(sheet: Sheet, header: list[str], names: list[str]) -> list[int]:
    loose = list(map(folded, header))
    for name in names:
        if folded(name) not in loose:
            raise InputError(
                f"{sheet.grid.name} has no column {name!r}{near_miss(name, header)}; it has "
                f"{listing(filter(None, header), _MOST_NAMED)}"
            )
    found = (header.index(name) if name in header else loose.index(folded(name)) for name in names)
    return list(dict.fromkeys(found))


def _likely(sheet: Sheet, header: list[str]) -> list[int]:
    """Ids, populations, coordinates and sexes are no variables, but two ecotypes are one."""
    likely = []
    for index, name in enumerate(header):
        role, cells = headings.role(name), {cell.upper() for cell in sheet.layout.column(index)}
        is_contrast = role == headings.GROUP and len(cells - set(NO_VALUE)) == 2
        is_other = index in sheet.id_columns or headings.is_hemisphere(name)
        if name and not is_other and (role is None or is_contrast):
            likely.append(index)
    return likely


def _variable(
    sheet: Sheet, name: str, cells: Cells, remarks: Remarks
) -> tuple[list[float], list[str]]:
    """Return numbers, or 0 and 1 with the two words that they stand for."""
    given = [(line, text) for line, text in cells if text.upper() not in NO_VALUE]
    if 2 * sum(math.isfinite(_number(text)) for _, text in given) > len(given):
        _check_numbers(sheet, name, given)
        values, words = [_number(text) for _, text in cells], []
        values = _without_codes(values)
    else:
        spellings = {folded(text): text for _, text in reversed(given)}
        if len(spellings) > 2:
            raise _NoVariableError(f"has {len(spellings)} different words, and a contrast has two")
        codes = {word: float(code) for code, word in enumerate(sorted(spellings))}
        values = [codes.get(folded(text), math.nan) for _, text in cells]
        words = [spellings[word] for word in codes]
    known = [value for value in values if not math.isnan(value)]
    if len(set(known)) < 2:
        raise _NoVariableError("is the same everywhere" if known else "is empty")
    if gaps := len(values) - len(known):
        remarks.warn(f"{name!r} is unknown for {counted(gaps, 'sample')}, and counts as its mean.")
    return values, words


def _without_codes(values: list[float]) -> list[float]:
    """A number such as -999 is a gap too, if it lies far from all the others."""
    values = [value if value > _NO_DATA else math.nan for value in values]
    plain = [value for value in values if not math.isnan(value) and abs(value) not in _NINES]
    low, high = min(plain, default=-math.inf), max(plain, default=math.inf)
    reach = _FAR * (high - low)
    return [value if low - reach <= value <= high + reach else math.nan for value in values]


def _check_numbers(sheet: Sheet, name: str, given: Cells) -> None:
    for line, text in given:
        if not math.isfinite(_number(text)):
            problem = f"{text!r} under {name!r} is not a number; write NA if it is unknown"
            raise sheet.grid.error(line, problem)
    with_commas = [(line, text) for line, text in given if "," in text]
    if 0 < len(with_commas) < len(given) and all(_THOUSANDS.fullmatch(t) for _, t in with_commas):
        line, text = with_commas[0]
        problem = f"the comma of {text!r} may mark thousands or decimals; write it without one"
        raise sheet.grid.error(line, problem)


def _number(text: str) -> float:
    try:
        return float(
            _SPACE.sub("", text).removesuffix("%").replace(",", ".").replace("\u2212", "-")
        )
    except ValueError:
        return math.nan
