"""CSV or TSV matrices of allele counts, dosages or frequencies, with names along both edges."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core.common.messages import InputError, listing
from pcadapt_core.data.dosages import Dosages
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.packed.assembly import SnpBlocks
from pcadapt_core.data.pools import Pools
from pcadapt_core.formats import delimited
from pcadapt_core.formats.delimited import Row, heading
from pcadapt_core.formats.genotypes.codes import CODINGS, DosageCodes, FractionError
from pcadapt_core.formats.genotypes.coding import settled
from pcadapt_core.formats.genotypes.collect import SnpColumns, named_samples, position
from pcadapt_core.formats.genotypes.fractions import FractionRows, Fractions
from pcadapt_core.formats.genotypes.matrices import sample_lines, snp_lines
from pcadapt_core.formats.genotypes.options import TableOptions
from pcadapt_core.formats.genotypes.pooled import frequency_pools
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.tables import headings
from pcadapt_core.formats.tables.pool_sizes import with_pool_sizes
from pcadapt_core.formats.tables.samples import with_own_columns
from pcadapt_core.formats.text import TextFile

_MISSING = ("NA", "NaN", "N/A", "#N/A", "", ".", "-1", "9", "-9")
SNP_HEADINGS = {
    **dict.fromkeys(("snp", "snpid", "snps", "marker", "locus", "rsid", "variant"), "id"),
    **dict.fromkeys(("chrom", "chr", "chromosome", "contig", "scaffold"), "chrom"),
    **dict.fromkeys(("pos", "position", "bp"), "pos"),
}
# Columns that tell of a SNP, unless they hold dosages.
_DESCRIBES_SNP = re.compile(
    "ref|alt|alleles?[12]?|a[12]|counted|major|minor|cm|strand|m?af|(alt|ref|allele)?fre?q(uency)?"
    "|info|r2|rsq|qual|callrate|hwe|total|sum|mean|average|lg|linkagegroup|n?missing|comments?"
)
_ALLELE_ROLES = {"a1": "counted", "a2": "other"}
_DOSAGES = {"0", "1", "2"}
# These classes are often numbered.
_CLASSES = re.compile("sex|gender|pheno.*")
_JUDGED_ROWS, _LEAST_WHOLE, _MOST_ODD = 200, 10, 3
_SNP_NAME = re.compile(r"(rs|snp|locus|marker)[_.-]?\d+.*|(chr|scaffold|contig).+[._:]\d+.*", re.I)
_PREVIEWED_ROWS = 5

Cells = SnpBlocks | FractionRows
ReadCells = Callable[[Iterator[Row], int, int, bool], Cells]
"""Reads rows, given their width, their leading cells of names, and whether each is a SNP."""
_WORD = re.compile(r"[\W_]*[^\W\d_]\D*")


def read_table(path: Path, options: TableOptions) -> SnpData:
    if options.pool_size is not None:
        return read_frequency_table(path, options, Remarks())
    file = TextFile(path)
    missing = (*_MISSING, "-") if options.coding == "dart" else _MISSING
    codes = DosageCodes(file, options.ploidy, missing, options.coding)

    def read_calls(rows: Iterator[Row], width: int, skipped: int, by_snp: bool) -> Cells:
        return (snp_lines if by_snp else sample_lines)(file, rows, codes, width, skipped, options)

    try:
        genotypes = _read_cells(file, read_calls, options)
    except FractionError as error:
        if options.coding in CODINGS:
            raise InputError(*error.args) from None
        return _read_dosages(path, options, error.args[0])
    return settled(path, genotypes, codes, options)


def _read_dosages(path: Path, options: TableOptions, first_fraction: str) -> Dosages:
    file, ploidy = TextFile(path), options.ploidy or 2
    dosages: Dosages = _read_cells(file, Fractions(file, ploidy, "dosage", options).read, options)
    if options.ploidy is None and dosages.values.max() <= 1:
        raise InputError(
            f"{first_fraction}, and no value exceeds 1. If these are the allele frequencies of "
            "pools, give --pool-size; if they are dosages, give --ploidy"
        )
    if odd := _with_all_the_fractions(dosages):
        raise InputError(
            f"{first_fraction}, and only {listing(odd)} {'has' if len(odd) == 1 else 'have'} "
            "fractions. Take out whatever is no individual and no SNP"
        )
    note = f"{path.name} holds fractions, and was read as dosages from 0 to {ploidy}."
    return Remarks([note]).added_to(dosages)


def _with_all_the_fractions(dosages: Dosages) -> list[str]:
    """Return the few individuals, or the few SNPs of many, that alone have fractions."""
    by_snp, by_sample = np.zeros(dosages.n_snps, bool), np.zeros(dosages.n_samples, bool)
    for block, values in dosages.blocks(np.arange(dosages.n_snps)):
        is_fraction = values % 1 != 0
        by_snp[block], by_sample = is_fraction.any(axis=1), by_sample | is_fraction.any(axis=0)
    for table, odd, across in (
        (dosages.samples, by_sample, by_snp),
        (dosages.snps, by_snp, by_sample),
    ):
        if odd.sum() <= min(_MOST_ODD, len(odd) / _LEAST_WHOLE) and across.mean() > 0.5:
            return list(table["id"][odd])
    return []


def read_frequency_table(path: Path, options: TableOptions, remarks: Remarks) -> Pools:
    if options.coding is not None:
        raise InputError("the option coding does not apply to the allele frequencies of pools")
    file = TextFile(path)
    table = _read_cells(file, Fractions(file, 1, "frequency", options).read, options)
    samples = with_pool_sizes(table.samples, file, 1, options, remarks, is_named=True)
    pools = frequency_pools(table.values, table.snps, samples, options)
    return remarks.added_to(replace(pools, source=table.source))


def _read_cells(file: TextFile, read: ReadCells, options: TableOptions) -> Any:
    remarks = Remarks()
    (line, header), preview, rows = _header_and_rows(file)
    first = 1 if _has_row_numbers(header, preview) else 0
    by_snp = _orientation(file, (line, header[first:]), preview, options, remarks) == "snps"
    read_rows = _snp_rows if by_snp else partial(_sample_rows, preview=preview)
    return remarks.added_to(read_rows(file, header, first, rows, read, options))


def _header_and_rows(file: TextFile) -> tuple[Row, list[list[str]], Iterator[Row]]:
    """Return a header with a cell for each column, the first few rows, and all the rows."""
    rows = delimited.rows(file)
    line, header = next(rows)
    start = list(itertools.islice(rows, _PREVIEWED_ROWS))
    if not start:
        raise InputError(f"{file.path} has a header and no genotypes")
    if set(header[1:]) <= {"0", "1", "2", *_MISSING} and len(set(header[1:])) < len(header) - 1:
        raise file.error(line, "expected names, not dosages; for a bare matrix see --format")
    is_longer = len(start[0][1]) == len(header) + 1
    if is_longer and any(cells[-1] for _, cells in start):  # R leaves the corner out.
        header.insert(0, "")
    header, rows = delimited.without_spare_columns(header, itertools.chain(start, rows))
    return (line, header), [cells for _, cells in start], rows


def _has_row_numbers(header: list[str], preview: list[list[str]]) -> bool:
    """Whether R's or pandas' row names stand before a column that names the rows."""
    if header[0] != "" or len(header) < 3:
        return False
    names_rows = heading(header[1]) in SNP_HEADINGS or headings.role(header[1]) == headings.ID
    return names_rows and all(cells[0].isdecimal() for cells in preview)


def _orientation(
    file: TextFile, first: Row, preview: list[list[str]], options: TableOptions, remarks: Remarks
) -> str:
    line, header = first
    corner = [heading(cell) for cell in header[:2]]
    if options.rows is not None:
        return options.rows
    if corner[0] in SNP_HEADINGS or SNP_HEADINGS.get(corner[-1]) == "chrom":
        return "snps"
    if _names_individuals(header[0]) or _names_pools(header[0], options):
        return "samples"
    columns_are_snps, rows_are_snps = _are_snps(header[1:]), _are_snps([r[0] for r in preview])
    if columns_are_snps != rows_are_snps:
        edge, example = ("columns", header[-1]) if columns_are_snps else ("rows", preview[0][0])
        remarks.note(
            f"The {edge} of {file.path.name} were taken for SNPs, by names such as {example!r}; "
            "--rows can say otherwise."
        )
        return "samples" if columns_are_snps else "snps"
    raise file.error(
        line,
        f"the first heading, {header[0]!r}, does not tell whether rows are SNPs or individuals; "
        "give --rows snps or --rows samples",
    )


def _names_individuals(cell: str) -> bool:
    is_of_either = heading(cell) in ("id", "ids", "name", "names")
    return headings.role(cell) in (headings.ID, headings.FAMILY) and not is_of_either


def _names_pools(cell: str, options: TableOptions) -> bool:
    is_population = options.pool_size is not None and headings.role(cell) == headings.POPULATION
    return is_population or heading(cell).startswith("pool")


def _are_snps(names: list[str]) -> bool:
    some = names[-200:]
    return sum(_SNP_NAME.fullmatch(name[:80]) is not None for name in some) > 0.9 * len(some)


def _describes_individuals(name: str, cells: Sequence[str], options: TableOptions) -> bool:
    """A gene may be named LAT or MAT, and is known by its `cells`."""
    if options.plain_words == "skip" and is_word(name):
        return True
    if options.plain_words == "snps" and name.isupper() and _are_dosages(cells):
        return False
    role = headings.role(name)
    if role in (headings.LONGITUDE, headings.LATITUDE, headings.PEDIGREE):
        return bool(_CLASSES.fullmatch(heading(name))) or not _are_dosages(cells)
    return role not in (None, headings.PLANE)


def _are_dosages(cells: Sequence[str]) -> bool:
    known = set(cells).difference(_MISSING)
    return known <= _DOSAGES and len(known) > 1


def _snp_rows(
    file: TextFile,
    header: list[str],
    first: int,
    rows: Iterator[Row],
    read: ReadCells,
    options: TableOptions,
) -> SnpData:
    start = list(itertools.islice(rows, _JUDGED_ROWS))
    places, others = _snp_columns(header, first, [c for _, c in start if len(c) == len(header)])
    leading = sorted({0, *places.values(), *others})
    order = leading + sorted(set(range(len(header))).difference(leading))
    are_adjacent, skipped = leading[-1] == len(leading) - 1, len(leading)
    columns, described = SnpColumns(), []

    def calls() -> Iterator[Row]:
        for number, cells in itertools.chain(start, rows):
            if len(cells) == len(header):
                known = {role: cells[place] for role, place in places.items()}
                # A word where the contig stands, such as X, names no row.
                name = cells[first] if headings.role(cells[first]) else known.get("id", "")
                cells = cells if are_adjacent else [cells[place] for place in order]
                if _describes_individuals(name, cells[skipped:], options):
                    described.append([name, *cells[skipped:]])
                    continue
                if "pos" in known:
                    columns.extend(pos=[position(file, number, known.pop("pos"))])
                columns.extend(**{role: [cell] for role, cell in known.items()})
            yield number, cells

    samples = named_samples(file.path, [header[place] for place in order[skipped:]])
    blocks = read(calls(), len(header), skipped, True)
    genotypes = blocks.finish(columns.table(), samples, {"rows": "snps"})
    _check_names(file, header[first], genotypes.snps["id"].tolist()[:1000])
    own_columns = {cells[0]: cells[1:] for cells in described}
    remarks = check_words(file.path, genotypes.snps["id"].tolist(), options)
    if others:
        passed_over = listing([header[place] for place in others], 10)
        remarks.note(f"{passed_over} in {file.path.name} describe SNPs, and are no individuals.")
    return with_own_columns(remarks.added_to(genotypes), file.path, own_columns)


def _snp_columns(
    header: list[str], first: int, rows: list[list[str]]
) -> tuple[dict[str, int], list[int]]:
    """Return the columns of `id`, `chrom`, `pos` and alleles, and others that are no samples."""
    meanings = SNP_HEADINGS | {"id": "id"}
    places, others = {meanings.get(heading(header[first]), "id"): first}, list[int]()
    for place, name in enumerate(map(heading, header[first + 1 :]), start=first + 1):
        is_leading = place == first + len(places) + len(others)
        if is_leading and name in meanings and meanings[name] not in places:
            places[meanings[name]] = place
        elif _DESCRIBES_SNP.fullmatch(name):
            cells = [row[place] for row in rows]
            if name not in _ALLELE_ROLES:
                others += [] if _are_dosages(cells) else [place]
            elif all(cell.isalpha() for cell in cells) and not set(cells) <= set(_MISSING):
                places[_ALLELE_ROLES[name]] = place
    return places, others


def _sample_rows(
    file: TextFile,
    header: list[str],
    first: int,
    rows: Iterator[Row],
    read: ReadCells,
    options: TableOptions,
    preview: list[list[str]],
) -> SnpData:
    def cells_of(place: int) -> list[str]:
        return [row[place] for row in preview if place < len(row)]

    worded = [
        at
        for at in range(first + 1, len(header))
        if is_word(header[at]) or headings.role(header[at])
    ]
    others = [at for at in worded if _describes_individuals(header[at], cells_of(at), options)]
    for place in () if options.plain_words else sorted(set(worded) - set(others)):
        if any(is_word(cell) and cell not in _MISSING for cell in cells_of(place)):
            raise InputError(
                f"{file.path}: {header[place]!r} holds words, and so is no SNP; give --plain-words "
                "skip to pass over all columns with such plain names"
            )
    own_columns: dict[int, list[str]] = {place: [] for place in (first, *others)}
    leading = sorted({0, *own_columns})
    are_adjacent = leading[-1] == len(leading) - 1
    order = leading + [place for place in range(len(header)) if place not in own_columns and place]
    names = [header[place] for place in order[len(leading) :]]
    remarks = check_words(file.path, names, options)

    def calls() -> Iterator[Row]:
        for number, cells in rows:
            if len(cells) == len(header):
                for place, values in own_columns.items():
                    values.append(cells[place])
                cells = cells if are_adjacent else [cells[place] for place in order]
            yield number, cells

    blocks = read(calls(), len(header), len(leading), False)
    headed = [place for place in own_columns if headings.role(header[place]) == headings.ID]
    id_place = headed[0] if headed and headings.role(header[first]) is not None else first
    ids = own_columns.pop(id_place)
    _check_names(file, header[id_place], ids)
    snps = pd.DataFrame({"id": names})
    genotypes = blocks.finish(snps, named_samples(file.path, ids), {"rows": "samples"})
    named = {header[place]: values for place, values in own_columns.items()}
    return with_own_columns(remarks.added_to(genotypes), file.path, named)


def _check_names(file: TextFile, corner: str, names: list[str]) -> None:
    is_headed = corner == "" or heading(corner) in SNP_HEADINGS or headings.role(corner)
    if not is_headed and set(names) <= {"0", "1", "2", *_MISSING}:
        raise InputError(
            f"{file.path}: the first column, {corner!r}, holds dosages such as "
            f"{listing(names, 3)} where names should be. Add a first column of names"
        )


def is_word(name: str) -> bool:
    return _WORD.fullmatch(name) is not None


def check_words(path: Path, names: list[str], options: TableOptions) -> Remarks:
    """A few plain words among the names of SNPs may be genes, or traits."""
    words = [] if options.plain_words else list(filter(is_word, names))
    if not words or 3 * len(words) > len(names):
        return Remarks()
    warning = f"In {path.name}, SNPs have plain names: {listing(words)}. If they are no SNPs, give"
    return Remarks(warnings=[f"{warning} --plain-words skip."])
