"""PLINK 1's binary file set."""

from pathlib import Path

from pcadapt_core.formats.genotypes.description import Format, Reader
from pcadapt_core.formats.text import companion

_SUFFIXES = (".bed", ".bim", ".fam")


def bed_files(path: Path) -> list[Path]:
    return [companion(path, suffix) for suffix in _SUFFIXES]


def _reader() -> Reader:
    from pcadapt_core.formats.genotypes.plink import read_bed

    return read_bed


FORMAT = Format(
    title="PLINK 1 binary",
    suffixes=_SUFFIXES,
    reader=_reader,
    streams=True,
    files=bed_files,
)
