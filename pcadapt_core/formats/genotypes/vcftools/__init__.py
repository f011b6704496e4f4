"""What `vcftools --012` writes."""

from pathlib import Path

from pcadapt_core.common.registry import Late
from pcadapt_core.formats.genotypes.description import Format
from pcadapt_core.formats.genotypes.options import MatrixOptions
from pcadapt_core.formats.text import companion


def files_012(path: Path) -> list[Path]:
    return [path, companion(path, ".012.indv"), companion(path, ".012.pos")]


FORMAT = Format(
    title="vcftools' 012 matrix",
    suffixes=(".012",),
    reader=Late(f"{__name__}.reader", "read_012"),
    options=MatrixOptions,
    files=files_012,
)
