"""Joining tables of populations, coordinates and ids with the individuals of the genotypes."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from pcadapt_core.common.messages import InputError, counted, listing
from pcadapt_core.formats.remarks import Data, Remarks
from pcadapt_core.formats.tables import headings
from pcadapt_core.formats.tables.coordinates import coordinates_if_any, read_coordinates
from pcadapt_core.formats.tables.grids import Grid
from pcadapt_core.formats.tables.populations import read_populations
from pcadapt_core.formats.tables.roster import Roster, near_miss
from pcadapt_core.formats.tables.sheet import Sheet, from_table, most_telling


def read_id_list(
    path: Path, samples: pd.DataFrame, id_column: str | None
) -> tuple[set[str], Remarks]:
    """Return the individuals that a table lists. An empty one lists nobody."""
    roster, hidden = Roster.of_individuals(samples), set[str]()

    def use(grid: Grid) -> tuple[set[str], Remarks]:
        sheet = Sheet(path, grid, roster, id_column=id_column, is_list=True)
        listed, remarks = {name for name in sheet.ids.names if name is not None}, Remarks()
        hidden.update(sheet.hidden_ids())
        where = f" in {sheet.describe(*sheet.ids.columns)}" if sheet.layout.width > 1 else ""
        who = f": {listing(sorted(listed))}" if listed else ""
        remarks.note(f"{sheet.short_name} lists {counted(len(listed), 'individual')}{where}{who}.")
        if unknown := sheet.unknown_ids():
            hint = near_miss([name for name in roster.names if name not in listed], unknown)
            remarks.warn(f"{path.name} lists {listing(unknown)}, not in the genotypes.{hint}")
        return listed, remarks

    answer = from_table(path, roster, use, lambda one, other: one[0] == other[0])
    if hidden:
        raise InputError(
            f"{path} lists {counted(len(hidden), 'individual')} in rows that are hidden or "
            f"filtered out: {listing(sorted(hidden))}. If they are meant, show all rows; if not, "
            "copy the visible rows to a file of their own"
        )
    return answer


def join_populations(
    genotypes: Data, path: Path, *, id_column: str | None, pop_column: str | None
) -> Data:
    """Add `population`, and the coordinates if the table has them."""
    roster = Roster.of_individuals(genotypes.samples)

    def use(grid: Grid) -> Data:
        remarks = Remarks()
        sheet = full_sheet(path, grid, roster, remarks, id_column, pop_column)
        labels, origin = read_populations(sheet, pop_column, remarks)
        samples = genotypes.samples.assign(population=labels, **coordinates_if_any(sheet, remarks))
        origin += f", by the ids in {sheet.describe(*sheet.ids.columns)}"
        source = genotypes.source | {"populations_from": origin}
        return remarks.added_to(replace(genotypes, samples=samples, source=source))

    def same(one: Data, other: Data) -> bool:
        return one.samples["population"].equals(other.samples["population"])

    return from_table(path, roster, use, same)


def join_coordinates(genotypes: Data, path: Path, id_column: str | None) -> Data:
    join = partial(_join_coordinates, genotypes, path)
    return by_individual_or_population(genotypes.samples, join, id_column)


def by_individual_or_population(
    samples: pd.DataFrame, join: Callable[[Roster, str | None], Data], id_column: str | None
) -> Data:
    """Let `join` try a table as one of individuals, and then as one of populations."""
    try:
        return join(Roster.of_individuals(samples), id_column)
    except InputError as by_individual:
        if "population" not in samples:
            raise
        populations = Roster(samples["population"].tolist(), (headings.POPULATION, headings.GROUP))
        try:
            return join(populations, None)
        except InputError as by_population:
            raise most_telling([by_individual, by_population]) from None


def _join_coordinates(genotypes: Data, path: Path, roster: Roster, id_column: str | None) -> Data:
    def use(grid: Grid) -> Data:
        remarks = Remarks()
        sheet = full_sheet(path, grid, roster, remarks, id_column)
        samples = genotypes.samples.assign(**read_coordinates(sheet, remarks))
        return remarks.added_to(replace(genotypes, samples=samples))

    return from_table(path, roster, use, lambda one, other: one.samples.equals(other.samples))


def full_sheet(
    path: Path,
    grid: Grid,
    roster: Roster,
    remarks: Remarks,
    id_column: str | None,
    other_column: str | None = None,
) -> Sheet:
    """Return a table that is to have a row for everybody."""
    if not grid.rows:
        raise InputError(f"{grid.name} is empty")
    sheet = Sheet(path, grid, roster, id_column=id_column, other_column=other_column)
    if hidden := sheet.hidden_ids():
        remarks.note(f"The hidden rows of {sheet.short_name} were read too ({len(hidden):,}).")
    if sheet.layout.is_row_numbers(sheet.ids.columns[0]) and id_column is None:
        remarks.warn(
            f"The row numbers of {sheet.short_name} were taken for the ids; --id-column 1 says so."
        )
    return sheet


def with_own_columns(genotypes: Data, path: Path, columns: dict[str, list[str]]) -> Data:
    """Take populations and coordinates from the columns that a genotype file has beside its calls.

    They were not asked for, so a fault in them is a warning.
    """
    wanted = (headings.POPULATION, headings.GROUP, headings.LONGITUDE, headings.LATITUDE)
    used = {name: cells for name, cells in columns.items() if headings.role(name) in wanted}
    used |= {name: cells for name, cells in columns.items() if headings.is_hemisphere(name)}
    samples, remarks = genotypes.samples, Remarks()
    if columns and "rows" in genotypes.source:
        remarks.note(
            f"{listing(columns, 10)} in {path.name} describe individuals, and are no SNPs."
        )
    rows = [["id", *used], *map(list, zip(samples["id"], *used.values(), strict=True))]
    if used:
        grid = Grid(str(path), list(enumerate(rows, start=1)))
        sheet = Sheet(path, grid, Roster(samples["id"].tolist()), id_column="id")
        samples = samples.assign(**coordinates_if_any(sheet, remarks))
    if any(headings.role(name) in wanted[:2] for name in used):
        try:
            labels, origin = read_populations(sheet, None, remarks)
            samples = samples.assign(population=labels)
            genotypes = replace(genotypes, source=genotypes.source | {"populations_from": origin})
        except InputError as error:
            remarks.warn(
                f"The populations of {path.name} were not used: {error}. --pops can give them."
            )
    return remarks.added_to(replace(genotypes, samples=samples))
