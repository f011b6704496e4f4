"""VCF, plain or compressed."""

from dataclasses import dataclass
from pathlib import Path

from pcadapt_core.common.registry import Late
from pcadapt_core.formats.genotypes.description import Format
from pcadapt_core.formats.genotypes.options import DepthOptions, FieldOptions, PoolOptions


@dataclass(frozen=True, kw_only=True)
class VcfOptions(PoolOptions, FieldOptions, DepthOptions):
    """`ploidy` is for dosages and pools. Calls state their own."""


def _recognises(path: Path, start: str) -> bool:
    return start.startswith("##fileformat=VCF") and ".pvar" not in path.name.lower()


FORMAT = Format(
    title="VCF",
    suffixes=(".vcf",),
    reader=Late(f"{__name__}.reader", "read_vcf"),
    streams=True,
    options=VcfOptions,
    recognises=_recognises,
)
