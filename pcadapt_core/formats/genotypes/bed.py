"""PLINK 1's binary file set."""

from pathlib import Path

from pcadapt_core.common.registry import Late
from pcadapt_core.formats.genotypes.description import Format
from pcadapt_core.formats.text import companion

_SUFFIXES = (".bed", ".bim", ".fam")


def bed_files(path: Path) -> list[Path]:
    return [companion(path, suffix) for suffix in _SUFFIXES]


FORMAT = Format(
    title="PLINK 1 binary",
    suffixes=_SUFFIXES,
    reader=Late("pcadapt_core.formats.genotypes.plink", "read_bed"),
    streams=True,
    files=bed_files,
)
