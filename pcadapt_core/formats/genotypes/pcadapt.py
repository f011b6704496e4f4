"""The matrix of R's pcadapt: a line per SNP."""

from pcadapt_core.formats.genotypes.description import Format, Reader
from pcadapt_core.formats.genotypes.options import BareMatrixOptions


def _reader() -> Reader:
    from pcadapt_core.formats.genotypes.matrices import read_pcadapt

    return read_pcadapt


FORMAT = Format(
    title="pcadapt's matrix",
    suffixes=(".pcadapt",),
    reader=_reader,
    options=BareMatrixOptions,
)
