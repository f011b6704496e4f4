"""CSV or TSV matrices of allele counts, with names along both edges."""

from dataclasses import dataclass
from typing import Literal

from pcadapt_core.common.kinds import Choice
from pcadapt_core.common.options import option
from pcadapt_core.formats.genotypes.description import Format, Reader
from pcadapt_core.formats.genotypes.options import CodedMatrixOptions


@dataclass(frozen=True, kw_only=True)
class TableOptions(CodedMatrixOptions):
    rows: Literal["snps", "samples"] | None = option(
        None, Choice("snps", "samples"), "what the rows are (default: by the names on the edges)"
    )


def _reader() -> Reader:
    from pcadapt_core.formats.genotypes.table.reader import read_table

    return read_table


FORMAT = Format(
    title="table of allele counts",
    suffixes=(".csv", ".tsv"),
    reader=_reader,
    options=TableOptions,
    may_have_populations=True,
)
