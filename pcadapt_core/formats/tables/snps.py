"""A table that names and places the SNPs of a file of bare counts."""

import itertools
from os import PathLike
from pathlib import Path

import pandas as pd

from pcadapt_core.common.messages import InputError, in_words
from pcadapt_core.formats import delimited
from pcadapt_core.formats.genotypes.collect import position
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.text import TextFile

_HEADINGS = {
    "id": ("id", "snp", "snpid", "marker", "locus", "rsid", "variant"),
    "chrom": ("chrom", "chr", "chromosome", "contig", "scaffold"),
    "pos": ("pos", "position", "bp"),
    "counted": ("counted", "allele1"),
    "other": ("other", "allele2"),
}
# Without a header, by the number of columns. Four are poolfstat's snpdet, and six PLINK's .bim.
_BARE = {
    1: {"id": 0},
    2: {"chrom": 0, "pos": 1},
    4: {"chrom": 0, "pos": 1, "counted": 2, "other": 3},
    6: {"chrom": 0, "id": 1, "pos": 3},
}


def listed_snps(
    given: str | PathLike[str] | None, n_snps: int, remarks: Remarks
) -> pd.DataFrame | None:
    """Return the known columns of a SNP table, from a file with a row for each SNP, in order."""
    if given is None:
        return None
    file = TextFile(Path(given))
    rows = delimited.rows(file)
    line, first = next(rows)
    found = {role: delimited.find_column(first, names) for role, names in _HEADINGS.items()}
    places = {role: place for role, place in found.items() if place is not None}
    if not places:
        places, rows = _BARE.get(len(first), {}), itertools.chain([(line, first)], rows)
    if not places or ("chrom" in places) != ("pos" in places):
        raise file.error(
            line, "expected a header with id, or with chrom and pos, or with all three"
        )
    columns: dict[str, list[object]] = {role: [] for role in places}
    for number, cells in rows:
        if len(cells) != len(first):
            raise file.error(number, f"there are {len(cells)} columns instead of {len(first)}")
        for role, place in places.items():
            cell = cells[place]
            columns[role].append(position(file, number, cell) if role == "pos" else cell)
    table = pd.DataFrame(columns)
    if len(table) != n_snps:
        raise InputError(f"{file.path} lists {len(table):,} SNPs, but the counts have {n_snps:,}")
    used = in_words(f"{role} from column {place + 1}" for role, place in places.items())
    remarks.note(f"The SNPs have their {used} of {file.path.name}.")
    return table
