"""CSV or TSV matrices of allele counts, dosages or frequencies, with names along both edges."""

from pcadapt_core.formats.genotypes.description import Format, Reader
from pcadapt_core.formats.genotypes.options import TableOptions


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
