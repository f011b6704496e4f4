"""CSV or TSV matrices of allele counts, dosages or frequencies, with names along both edges."""

from pcadapt_core.common.registry import Late
from pcadapt_core.formats.genotypes.description import Format
from pcadapt_core.formats.genotypes.options import TableOptions

FORMAT = Format(
    title="table of allele counts",
    suffixes=(".csv", ".tsv"),
    reader=Late(f"{__name__}.reader", "read_table"),
    options=TableOptions,
    may_have_populations=True,
)
