"""Reading a table, whichever way it lies."""

import itertools
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from pcadapt_core.common.errors import InputError
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.formats import delimited
from pcadapt_core.formats.genotypes.codes import DosageCodes
from pcadapt_core.formats.genotypes.collect import SnpColumns, named_samples, position
from pcadapt_core.formats.genotypes.matrices import Rows, sample_lines, snp_lines
from pcadapt_core.formats.genotypes.table import TableOptions
from pcadapt_core.formats.text import TextFile

_MISSING = ("NA", "NaN", "N/A", "#N/A", "", ".", "-1", "9", "-9")
_SNP_HEADINGS = {
    **dict.fromkeys(("snp", "snpid", "snps", "marker", "locus", "rsid", "variant"), "id"),
    **dict.fromkeys(("chrom", "chr", "chromosome", "contig", "scaffold"), "chrom"),
    **dict.fromkeys(("pos", "position", "bp"), "pos"),
}
_SAMPLE_HEADINGS = ("sample", "sampleid", "samples", "individual", "ind", "indv", "iid")


def read_table(path: Path, options: TableOptions) -> Genotypes:
    file = TextFile(path)
    rows: Rows = delimited.rows(file)
    line, header = (first := next(rows))[0], list(first[1])
    if (second := next(rows, None)) is None:
        raise InputError(f"{path} has a header and no genotypes")
    rows = itertools.chain([second], rows)
    if len(second[1]) == len(header) + 1:  # R leaves the corner out.
        header.insert(0, "")
    if set(header[1:]) <= {"0", "1", "2", *_MISSING} and len(set(header[1:])) < len(header) - 1:
        raise file.error(line, "expected names, not dosages; for a bare matrix see --format")
    while header[-1] == "":  # A delimiter ends each line.
        header.pop()
        rows = ((number, cells[:-1] if cells[-1] == "" else cells) for number, cells in rows)
    codes = DosageCodes(file, options.ploidy, _MISSING)
    read_rows = _snp_rows if _orientation(file, line, header, options) == "snps" else _sample_rows
    return codes.settled(read_rows(file, header, rows, codes, options))


def _orientation(file: TextFile, line: int, header: list[str], options: TableOptions) -> str:
    corner = [delimited.heading(cell) for cell in header[:2]]
    if options.rows is not None:
        return options.rows
    if corner[0] in _SAMPLE_HEADINGS:
        return "samples"
    if corner[0] in _SNP_HEADINGS or _SNP_HEADINGS.get(corner[-1]) == "chrom":
        return "snps"
    raise file.error(
        line,
        f"the first heading, {header[0]!r}, does not tell whether rows are SNPs or individuals; "
        "give --rows snps or --rows samples",
    )


def _tapped(rows: Rows, count: int, note: Callable[[int, list[str]], None]) -> Rows:
    for number, cells in rows:
        note(number, list(cells[:count]))
        yield number, cells


def _snp_rows(
    file: TextFile, header: list[str], rows: Rows, codes: DosageCodes, options: TableOptions
) -> Genotypes:
    meanings = _SNP_HEADINGS | {"id": "id"}
    roles = [meanings.get(delimited.heading(header[0]), "id")]
    for cell in header[1:3]:
        if (role := meanings.get(delimited.heading(cell))) is None or role in roles:
            break
        roles.append(role)
    columns = SnpColumns()

    def note(number: int, cells: list[str]) -> None:
        for role, cell in zip(roles, cells, strict=False):
            columns.extend(**{role: [position(file, number, cell) if role == "pos" else cell]})

    samples = named_samples(file.path, header[len(roles) :])
    blocks = snp_lines(
        file, _tapped(rows, len(roles), note), codes, len(header), len(roles), options
    )
    return blocks.finish(columns.table(), samples, {"rows": "snps"})


def _sample_rows(
    file: TextFile, header: list[str], rows: Rows, codes: DosageCodes, options: TableOptions
) -> Genotypes:
    ids: list[str] = []
    rows = _tapped(rows, 1, lambda _, cells: ids.extend(cells))
    blocks = sample_lines(file, rows, codes, len(header), 1, options)
    snps = pd.DataFrame({"id": header[1:]})
    return blocks.finish(snps, named_samples(file.path, ids), {"rows": "samples"})
