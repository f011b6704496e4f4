"""VCF, plain or compressed."""

from dataclasses import dataclass
from pathlib import Path

from pcadapt_core.formats.genotypes.description import Format, Reader
from pcadapt_core.formats.genotypes.options import DepthOptions, FieldOptions, PoolOptions


@dataclass(frozen=True, kw_only=True)
class VcfOptions(PoolOptions, FieldOptions, DepthOptions):
    """`ploidy` is for dosages and pools. Calls state their own."""


def _recognises(path: Path, start: str) -> bool:
    return start.startswith("##fileformat=VCF") and ".pvar" not in path.name.lower()


def _reader() -> Reader:
    from pcadapt_core.formats.genotypes.vcf.reader import read_vcf

    return read_vcf


FORMAT = Format(
    title="VCF",
    suffixes=(".vcf",),
    reader=_reader,
    streams=True,
    options=VcfOptions,
    recognises=_recognises,
)
