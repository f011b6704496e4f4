"""BCF, the binary form of VCF."""

from pcadapt_core.formats.genotypes.description import Format, Reader
from pcadapt_core.formats.genotypes.options import DepthOptions


def _reader() -> Reader:
    from pcadapt_core.formats.genotypes.bcf.reader import read_bcf

    return read_bcf


FORMAT = Format(
    title="BCF",
    suffixes=(".bcf",),
    reader=_reader,
    streams=True,
    options=DepthOptions,
)
