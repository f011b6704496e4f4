"""VCF, plain or compressed."""

from pcadapt_core.formats.genotypes.description import Format, Reader
from pcadapt_core.formats.genotypes.options import VariantOptions


def _reader() -> Reader:
    from pcadapt_core.formats.genotypes.vcf.reader import read_vcf

    return read_vcf


FORMAT = Format(
    title="VCF",
    suffixes=(".vcf",),
    reader=_reader,
    options=VariantOptions,
)
