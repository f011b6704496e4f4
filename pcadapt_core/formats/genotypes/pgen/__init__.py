"""PLINK 2's binary file set."""

from pathlib import Path

from pcadapt_core.formats.genotypes.description import Format, Reader
from pcadapt_core.formats.genotypes.options import FieldOptions
from pcadapt_core.formats.text import companion


def pgen_files(path: Path) -> list[Path]:
    """PLINK 2 also takes PLINK 1's tables."""
    return [
        companion(path, ".pgen"),
        companion(path, ".pvar", ".bim"),
        companion(path, ".psam", ".fam"),
    ]


def _reader() -> Reader:
    from pcadapt_core.formats.genotypes.pgen.reader import read_pgen

    return read_pgen


FORMAT = Format(
    title="PLINK 2 binary",
    suffixes=(".pgen", ".pvar", ".psam"),
    reader=_reader,
    streams=True,
    options=FieldOptions,
    files=pgen_files,
    may_have_populations=True,
)
