"""PLINK 1's text file set."""

from pathlib import Path

from pcadapt_core.formats.genotypes.description import Format, Reader
from pcadapt_core.formats.genotypes.options import AlleleOptions
from pcadapt_core.formats.text import companion

_SUFFIXES = (".ped", ".map")


def ped_files(path: Path) -> list[Path]:
    return [companion(path, suffix) for suffix in _SUFFIXES]


def _reader() -> Reader:
    from pcadapt_core.formats.genotypes.ped.reader import read_ped

    return read_ped


FORMAT = Format(
    title="PLINK 1 text",
    suffixes=_SUFFIXES,
    reader=_reader,
    options=AlleleOptions,
    files=ped_files,
)
