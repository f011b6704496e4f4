"""PLINK's tables of individuals (.fam) and of SNPs (.bim, .map)."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import pandas as pd

from pcadapt_core.common.errors import InputError
from pcadapt_core.data.tables import snp_table
from pcadapt_core.formats.genotypes.collect import SnpColumns, named_samples, positions
from pcadapt_core.formats.text import TextFile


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


def read_snps(file: TextFile, width: int) -> pd.DataFrame:
    columns = SnpColumns()
    for first, chunk in file.chunks():
        # Splitting a whole chunk at once is several times quicker, and right if it is regular.
        cells = file.decode(chunk, first).replace("\n", " \0 ").split()
        numbers: Sequence[int] = range(first, first + chunk.count(b"\n"))
        if cells[width :: width + 1] != ["\0"] * len(numbers):
            records = list(fields_of(file, file.lines_of(first, chunk), width))
            numbers, cells = [n for n, _ in records], [c for _, row in records for c in (*row, "")]
        fields = [cells[column :: width + 1] for column in range(width)]
        places = positions(file, numbers, fields[min(3, width - 1)])
        columns.extend(chrom=fields[0], id=fields[1], pos=places)
        if width == 6:
            columns.extend(counted=fields[4], other=fields[5])
    if (table := columns.table()) is None or table.empty:
        raise InputError(f"{file.path} has no SNPs")
    return snp_table(len(table), table)


def pedigree_samples(path: Path, names: list[list[str]]) -> pd.DataFrame:
    """Name individuals by their own ids, or as family_id if those repeat between families."""
    ids = [own for _, own in names]
    return named_samples(path, ids if len(set(ids)) == len(ids) else ["_".join(n) for n in names])
