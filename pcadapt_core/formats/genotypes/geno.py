"""LEA's .geno: a line per SNP, and a digit per individual."""

from pcadapt_core.formats.genotypes.description import Format, Reader
from pcadapt_core.formats.genotypes.options import BareMatrixOptions


def _reader() -> Reader:
    from pcadapt_core.formats.genotypes.matrices import read_geno

    return read_geno


FORMAT = Format(
    title="LEA's geno",
    suffixes=(".geno",),
    reader=_reader,
    options=BareMatrixOptions,
)
