"""EIGENSOFT's text format: a .geno matrix, with tables of its SNPs and individuals."""

from pathlib import Path

from pcadapt_core.common.errors import InputError
from pcadapt_core.common.registry import Late
from pcadapt_core.formats.genotypes.description import Format
from pcadapt_core.formats.genotypes.options import BareMatrixOptions
from pcadapt_core.formats.text import companion, plain_path


def eigenstrat_files(path: Path) -> list[Path]:
    is_table = plain_path(path).suffix.lower() in (".snp", ".ind")
    geno = companion(path, ".geno", ".eigenstratgeno") if is_table else path
    return [geno, companion(path, ".snp"), companion(path, ".ind")]


def _recognises(path: Path, start: str) -> bool:
    """Its two tables tell it from LEA's .geno."""
    if plain_path(path).suffix.lower() != ".geno":
        return False
    try:
        eigenstrat_files(path)
    except InputError:
        return False
    return True


FORMAT = Format(
    title="EIGENSTRAT",
    suffixes=(".eigenstratgeno", ".snp", ".ind"),
    reader=Late(f"{__name__}.reader", "read_eigenstrat"),
    options=BareMatrixOptions,
    files=eigenstrat_files,
    recognises=_recognises,
    may_have_populations=True,
)
