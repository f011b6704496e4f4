"""PLINK 2's binary file set."""

from pathlib import Path

from pcadapt_core.common.registry import Late
from pcadapt_core.formats.genotypes.description import Format
from pcadapt_core.formats.genotypes.options import FieldOptions
from pcadapt_core.formats.text import companion


def pgen_files(path: Path) -> list[Path]:
    """PLINK 2 also takes PLINK 1's tables."""
    return [
        companion(path, ".pgen"),
        companion(path, ".pvar", ".bim"),
        companion(path, ".psam", ".fam"),
    ]


FORMAT = Format(
    title="PLINK 2 binary",
    suffixes=(".pgen", ".pvar", ".psam"),
    reader=Late(f"{__name__}.reader", "read_pgen"),
    streams=True,
    options=FieldOptions,
    files=pgen_files,
    may_have_populations=True,
)
