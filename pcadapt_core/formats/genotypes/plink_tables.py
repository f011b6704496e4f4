"""PLINK's tables of individuals (.fam) and of SNPs (.bim, .map)."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from pcadapt_core.common.errors import InputError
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
    """Read a `BIM` or a `MAP`. As in PLINK, a negative position leaves a SNP out."""
    layout = layouts.get(first_width(path, max(layouts)), layouts[max(layouts)])
    file, columns, width = TextFile(path), SnpColumns(), len(layout)
    for first, chunk in file.chunks():
        numbers, cells = _cells(file, first, chunk, width)
        fields = {name: cells[at :: width + 1] for at, name in enumerate(layout) if name}
        columns.extend(pos=positions(file, numbers, fields.pop("pos"), signed=True), **fields)
    if (table := columns.table()) is None or table.empty:
        raise InputError(f"{path} has no SNPs")
    if (is_negative := table["pos"] < 0).any():
        status = np.where(is_negative, "negative_position", OK)
        table = table.assign(pos=table["pos"].clip(lower=0), status=status)
    return snp_table(len(table), table)


def _cells(file: TextFile, first: int, chunk: bytes, width: int) -> tuple[Sequence[int], list[str]]:
    """Return the numbers of a chunk's lines, and their fields with a spare one after each line."""
    # Splitting a whole chunk at once is several times quicker, and right if it is regular.
    cells = file.decode(chunk, first).replace("\n", " \0 ").split()
    n_lines = chunk.count(b"\n")
    line_ends = cells[width :: width + 1]
    if len(cells) == n_lines * (width + 1) and line_ends.count("\0") == n_lines:
        return range(first, first + n_lines), cells
    records = list(fields_of(file, file.lines_of(first, chunk), width))
    return [number for number, _ in records], [cell for _, row in records for cell in (*row, "")]


def pedigree_samples(path: Path, names: list[list[str]]) -> pd.DataFrame:
    """Name individuals by their own ids, or as family_id if those repeat between families."""
    families, own_ids = [family for family, _ in names], [own for _, own in names]
    ids = own_ids if len(set(own_ids)) == len(own_ids) else ["_".join(pair) for pair in names]
    return named_samples(path, ids).assign(family_id=families, own_id=own_ids)
