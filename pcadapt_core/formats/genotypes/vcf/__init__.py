"""VCF, plain or compressed."""

from pathlib import Path

from pcadapt_core.formats.genotypes.description import Format, Reader
from pcadapt_core.formats.genotypes.options import DepthOptions


def _recognises(path: Path, start: str) -> bool:
    return start.startswith("##fileformat=VCF") and ".pvar" not in path.name.lower()


def _reader() -> Reader:
    from pcadapt_core.formats.genotypes.vcf.reader import read_vcf

    return read_vcf


FORMAT = Format(
    title="VCF",
    suffixes=(".vcf",),
    reader=_reader,
    options=DepthOptions,
    recognises=_recognises,
)
