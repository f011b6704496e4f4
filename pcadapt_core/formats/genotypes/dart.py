"""The SNP reports of Diversity Arrays Technology, with one row or two for each SNP."""

import itertools
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.messages import InputError
from pcadapt_core.data.packed.assembly import SnpBlocks
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.formats import delimited
from pcadapt_core.formats.delimited import Row
from pcadapt_core.formats.genotypes.codes import CODINGS, MISSING, CellCodes
from pcadapt_core.formats.genotypes.collect import (
    BATCH_CALLS,
    SnpColumns,
    numbered_samples,
    position,
)
from pcadapt_core.formats.genotypes.options import FormatOptions
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.text import TextFile

_NO_CALL = dict.fromkeys(("-", "NA", ""), MISSING)
_CHANGE = re.compile(r"([ACGT])>([ACGT])")
_Snp = tuple[Row, NDArray[np.int8]]


class _Report:
    """A report's `rows`, and which of their columns describe a marker and which are calls."""

    def __init__(self, file: TextFile, rows: Iterator[Row]) -> None:
        self.file, starred = file, 0
        line, cells = next(rows)
        while cells[0] == "*":
            # An individual may have a star too, in a row of remarks.
            leading = itertools.takewhile(("*", "").__contains__, cells)
            run = max(index for index, cell in enumerate(leading) if cell) + 1
            starred = min(starred or run, run) if run > 1 else starred
            line, cells = next(rows, (line, [""]))
        self.header, self.rows = delimited.without_spare_columns(cells, rows)
        headings = [delimited.heading(cell) for cell in cells[:200]]
        self.leading = starred or (headings.index("repavg") + 1 if "repavg" in headings else 0)
        if not 0 < self.leading < len(self.header):
            raise file.error(line, "expected rows of stars above, or RepAvg before the individuals")
        described = headings[: self.leading]
        self._snp = described.index("snp") if "snp" in described else None
        # These are named after the assembly, such as Chrom_Wheat_v2 and ChromPosSnp_Wheat_v2.
        self._chrom = _first(described, "chrom(?!pos)")
        self._pos = _first(described, "chrompossnp") or _first(described, "chrompos")

    def is_reference_row(self, cells: list[str]) -> bool:
        """Of a SNP's two rows, that of the reference allele names no change."""
        if self._snp is not None:
            return cells[self._snp : self._snp + 1] in ([""], ["NA"])
        return "--" in cells[0]

    def describe(self, row: Row, columns: SnpColumns) -> None:
        line, cells = row
        change = _CHANGE.search(cells[0] if self._snp is None else cells[self._snp])
        other, counted = change.groups() if change else (".", ".")
        columns.extend(id=[cells[0]], counted=[counted], other=[other])
        if self._chrom is not None and self._pos is not None:
            place = position(self.file, line, cells[self._pos])
            columns.extend(chrom=[cells[self._chrom] or "0"], pos=[place])


def _first(headings: list[str], pattern: str) -> int | None:
    return next((index for index, name in enumerate(headings) if re.match(pattern, name)), None)


def read_dart(path: Path, options: FormatOptions) -> Genotypes:
    """Dosages count the SNP allele, whether a SNP has one row or two."""
    file, remarks = TextFile(path), Remarks()
    report = _Report(file, delimited.rows(file))
    rows = report.rows
    if (first := next(rows, None)) is None:
        raise InputError(f"{path} has no SNPs")
    samples = numbered_samples(path, report.header[report.leading :], remarks)
    has_two_rows = report.is_reference_row(first[1])
    snps = (_in_two_rows if has_two_rows else _in_one_row)(report, itertools.chain([first], rows))
    blocks, columns = SnpBlocks(path, len(samples), options.memory_gb), SnpColumns()
    any_heterozygote = False
    while batch := list(itertools.islice(snps, BATCH_CALLS // len(report.header) + 1)):
        for row, _ in batch:
            report.describe(row, columns)
        dosages = np.array([calls for _, calls in batch])
        any_heterozygote |= bool((dosages == 1).any())
        blocks.add(dosages, 2, file.share_read)
    if has_two_rows:
        remarks.note(f"{path.name} has two rows for each SNP, which tell of an allele each.")
    else:
        remarks.note(f"{path.name} has one row for each SNP, in which 2 is the heterozygote.")
    if not any_heterozygote:
        remarks.warn(
            f"{path.name} has no heterozygote. If it is a SilicoDArT report, its markers are "
            "dominant, and were wrongly read as homozygous calls."
        )
    return remarks.added_to(blocks.finish(columns.table(), samples, {}))


def _calls(report: _Report, codes: CellCodes, row: Row) -> NDArray[np.int8]:
    return np.frombuffer(codes.translate(*row, len(report.header), report.leading), np.int8)


def _in_one_row(report: _Report, rows: Iterator[Row]) -> Iterator[_Snp]:
    codes = CellCodes(report.file, CODINGS["dart"] | _NO_CALL, "none of DArT's 0, 1, 2 and -")
    for row in rows:
        calls = _calls(report, codes, row)
        if report.is_reference_row(row[1]):
            raise report.file.error(row[0], "this row names no SNP; were the rows sorted anew?")
        yield row, calls


def _in_two_rows(report: _Report, rows: Iterator[Row]) -> Iterator[_Snp]:
    expected = "none of the 0, 1 and - of DArT's two rows; read counts cannot be read"
    codes = CellCodes(report.file, {"0": 0, "1": 1} | _NO_CALL, expected)
    for first in rows:
        second = next(rows, first)
        is_pair = report.is_reference_row(first[1]) and not report.is_reference_row(second[1])
        if not is_pair or _clone(first) != _clone(second):
            problem = "expected the two rows of one SNP; is the file cut, or were they sorted anew?"
            raise report.file.error(first[0], problem)
        has_reference, has_snp = _calls(report, codes, first), _calls(report, codes, second)
        is_called = (has_reference >= 0) & (has_snp >= 0) & (has_reference + has_snp > 0)
        yield second, np.where(is_called, 1 + has_snp - has_reference, -1).astype(np.int8)


def _clone(row: Row) -> str:
    return row[1][0].split("|")[0]
