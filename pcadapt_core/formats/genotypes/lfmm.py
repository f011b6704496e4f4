"""LEA's .lfmm: a line per individual."""

from pcadapt_core.formats.genotypes.description import Format, Reader
from pcadapt_core.formats.genotypes.options import BareMatrixOptions


def _reader() -> Reader:
    from pcadapt_core.formats.genotypes.matrices import read_lfmm

    return read_lfmm


FORMAT = Format(
    title="LEA's lfmm",
    suffixes=(".lfmm",),
    reader=_reader,
    options=BareMatrixOptions,
)
