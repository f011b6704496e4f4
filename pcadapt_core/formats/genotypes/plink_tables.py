"""PLINK's tables of individuals (.fam) and of SNPs (.bim, .map)."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.messages import InputError
from pcadapt_core.data.disk.spool import SnpBatch
from pcadapt_core.data.tables import OK, snp_table
from pcadapt_core.formats.genotypes.collect import SnpColumns, named_samples, positions
from pcadapt_core.formats.text import BLANKS, TextFile

FAM_WIDTH = 6
# The columns by their number. Either file may leave out the genetic distance.
BIM = {
    6: ("chrom", "id", "", "pos", "counted", "other"),
    5: ("chrom", "id", "pos", "counted", "other"),
}
MAP = {4: ("chrom", "id", "", "pos"), 3: ("chrom", "id", "pos")}
# From so many bytes on, it pays to load the compiled reader.
_LONG_BIM = 1 << 22


def first_width(path: Path, least: int) -> int:
    """Count the fields of a file's first line, which tabs divide if they make `least` or more."""
    lines = (line for _, line in TextFile(path).lines() if not line.startswith("#"))
    line = next(lines, "").strip(BLANKS)
    by_tabs = line.count("\t") + 1
    return by_tabs if by_tabs >= least else len(line.split())


def fields_of(
    file: TextFile, lines: Iterable[tuple[int, str]], width: int
) -> Iterator[tuple[int, list[str]]]:
    for number, line in lines:
        fields = line.split()
        if len(fields) != width:
            # An id may hold spaces where tabs divide the fields.
            fields = [field.strip() for field in line.strip().split("\t")]
        if len(fields) == width:
            yield number, fields
        elif not line.startswith("#"):
            raise file.error(number, f"there are {len(line.split())} fields instead of {width}")


def read_fam(path: Path) -> pd.DataFrame:
    """Like PLINK, pass over any columns after the sixth."""
    file, width = TextFile(path), max(first_width(path, FAM_WIDTH), FAM_WIDTH)
    lines = (item for item in file.lines() if not item[1].startswith(("# ", "#FID")))
    return pedigree_samples(path, [fields[:2] for _, fields in fields_of(file, lines, width)])


def read_snps(path: Path, layouts: dict[int, tuple[str, ...]]) -> pd.DataFrame:
    """Read a table with one of the `layouts`, such as `MAP`."""
    file, columns, layout = TextFile(path), SnpColumns(), _layout(path, layouts)
    for first, chunk in file.chunks():
        columns.extend(**_columns(file, first, chunk, layout))
    if (table := columns.table()) is None or table.empty:
        raise InputError(f"{path} has no SNPs")
    return snp_table(len(table), table)


def bim_batches(path: Path, workers: Workers) -> Iterator[SnpBatch]:
    file, layout = TextFile(path), _layout(path, BIM)
    is_long = layout == BIM[6] and path.stat().st_size > _LONG_BIM

    def parse(numbered: tuple[int, bytes]) -> SnpBatch:
        if is_long:
            from pcadapt_core.formats.genotypes.bim_lines import regular_batch

            if batch := regular_batch(numbered[1]):
                return batch
        return SnpBatch.of(**_columns(file, *numbered, layout))

    return (batch for batch in workers.map(parse, file.chunks()) if len(batch.pos))


def _layout(path: Path, layouts: dict[int, tuple[str, ...]]) -> tuple[str, ...]:
    return layouts.get(first_width(path, max(layouts)), layouts[max(layouts)])


def _columns(file: TextFile, first: int, chunk: bytes, layout: tuple[str, ...]) -> dict[str, Any]:
    """As in PLINK, a negative position leaves a SNP out."""
    numbers, cells = _cells(file, first, chunk, len(layout))
    fields = {name: cells[at :: len(layout) + 1] for at, name in enumerate(layout) if name}
    places = positions(file, numbers, fields["pos"], signed=True)
    if min(places, default=0) >= 0:
        return fields | {"pos": places, "status": [OK] * len(places)}
    status = ["negative_position" if place < 0 else OK for place in places]
    return fields | {"pos": [max(place, 0) for place in places], "status": status}


def _cells(file: TextFile, first: int, chunk: bytes, width: int) -> tuple[Sequence[int], list[str]]:
    """Return the numbers of a chunk's lines, and their fields with a spare one after each line."""
    if cells := regular_cells(file, first, chunk, width):
        return range(first, first + chunk.count(b"\n")), cells
    records = list(fields_of(file, file.lines_of(first, chunk), width))
    return [number for number, _ in records], [cell for _, row in records for cell in (*row, "")]


def regular_cells(file: TextFile, first: int, chunk: bytes, width: int) -> list[str] | None:
    """If each line has `width` fields, return all with a spare one after each line.

    Splitting a whole chunk at once is several times quicker than splitting its lines.
    """
    cells, n_lines = file.decode(chunk, first).replace("\n", " \0 ").split(), chunk.count(b"\n")
    line_ends = cells[width :: width + 1]
    is_regular = len(cells) == n_lines * (width + 1) and line_ends.count("\0") == n_lines
    return cells if is_regular else None


def pedigree_samples(path: Path, names: list[list[str]]) -> pd.DataFrame:
    """Name individuals by their own ids, or as family_id if those repeat between families."""
    families, own_ids = [family for family, _ in names], [own for _, own in names]
    ids = own_ids if len(set(own_ids)) == len(own_ids) else ["_".join(pair) for pair in names]
    return named_samples(path, ids).assign(family_id=families, own_id=own_ids)
