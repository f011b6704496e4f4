"""PLINK 1's text file set."""

from pathlib import Path

from pcadapt_core.common.registry import Late
from pcadapt_core.formats.genotypes.description import Format
from pcadapt_core.formats.genotypes.options import AlleleOptions
from pcadapt_core.formats.text import companion

_SUFFIXES = (".ped", ".map")


def ped_files(path: Path) -> list[Path]:
    return [companion(path, suffix) for suffix in _SUFFIXES]


FORMAT = Format(
    title="PLINK 1 text",
    suffixes=_SUFFIXES,
    reader=Late(f"{__name__}.reader", "read_ped"),
    options=AlleleOptions,
    files=ped_files,
)
