"""What `vcftools --012` writes."""

from pathlib import Path

from pcadapt_core.formats.genotypes.description import Format, Reader
from pcadapt_core.formats.genotypes.options import MatrixOptions
from pcadapt_core.formats.text import companion


def files_012(path: Path) -> list[Path]:
    return [path, companion(path, ".012.indv"), companion(path, ".012.pos")]


def _reader() -> Reader:
    from pcadapt_core.formats.genotypes.vcftools.reader import read_012

    return read_012


FORMAT = Format(
    title="vcftools' 012 matrix",
    suffixes=(".012",),
    reader=_reader,
    options=MatrixOptions,
    files=files_012,
)
