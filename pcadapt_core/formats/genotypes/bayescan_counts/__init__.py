"""BayeScan's input for codominant markers: allele counts, population by population."""

from dataclasses import dataclass
from pathlib import Path

from pcadapt_core.common.registry import Late
from pcadapt_core.formats.genotypes.description import Format
from pcadapt_core.formats.genotypes.options import UnnamedOptions, UnplacedOptions


@dataclass(frozen=True, kw_only=True)
class BayeScanCountOptions(UnplacedOptions, UnnamedOptions):
    pass


def _recognises(path: Path, start: str) -> bool:
    return start[:6].lower() == "[loci]"


FORMAT = Format(
    title="BayeScan counts",
    suffixes=(".bayescan",),
    reader=Late(f"{__name__}.reader", "read_bayescan_counts"),
    options=BayeScanCountOptions,
    recognises=_recognises,
    may_have_populations=True,
)
