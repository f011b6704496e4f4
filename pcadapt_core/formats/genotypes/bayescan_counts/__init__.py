"""BayeScan's input for codominant markers: allele counts, population by population."""

from dataclasses import dataclass
from pathlib import Path

from pcadapt_core.formats.genotypes.description import Format, Reader
from pcadapt_core.formats.genotypes.options import UnnamedOptions, UnplacedOptions


@dataclass(frozen=True, kw_only=True)
class BayeScanCountOptions(UnplacedOptions, UnnamedOptions):
    pass


def _recognises(path: Path, start: str) -> bool:
    return start[:6].lower() == "[loci]"


def _reader() -> Reader:
    from pcadapt_core.formats.genotypes.bayescan_counts.reader import read_bayescan_counts

    return read_bayescan_counts


FORMAT = Format(
    title="BayeScan counts",
    suffixes=(".bayescan",),
    reader=_reader,
    options=BayeScanCountOptions,
    recognises=_recognises,
    may_have_populations=True,
)
