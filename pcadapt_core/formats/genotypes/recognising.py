"""Which files make one input, and whether a file is surely of a format, given its `start`."""

import re
from pathlib import Path

from pcadapt_core.common.messages import InputError
from pcadapt_core.formats.text import companion, plain_path

_GENEPOP_FIRST_INDIVIDUAL = re.compile(
    r"^pop[ \t]*\n[^,\n]{0,200},[ \t]*\d{2,6}\s", re.I | re.MULTILINE
)
_DART_HEADER = re.compile(
    r'^"?(AlleleID|CloneID)\b.{0,2000}\b(CallRate|RepAvg)\b', re.I | re.MULTILINE
)
# Each individual heads three columns.
_BEAGLE_HEADER = re.compile(r"marker\s+allele[1a]\s+allele[2b]\s+(\S+)\s+\1\s+\1\s", re.IGNORECASE)
_SYNC_RECORD = re.compile(r"^[^\t\n]{1,200}[\t ]\d+[\t ][A-Za-z][\t ]\d+(:\d+){5}\s", re.MULTILINE)
# The format has no suffix of its own, and its manual uses these.
_BAYPASS_USUAL_SUFFIXES = ("", ".geno", ".txt", ".counts")
_OF_MATRICES = (".lfmm", ".pcadapt", ".012", ".csv", ".tsv")
COUNT_HEADING = re.compile(r"(.{1,200})[._](ref|alt)[._]?(?:cnt|counts?|reads)", re.IGNORECASE)
_LINES_SEEN = 50
FREQUENCY = re.compile(r"0|1|0?[.,]\d+|1[.,]0+|\d([.,]\d+)?[eE]-\d+|NA|NaN|nan")
_FRACTION = re.compile(r"0?\.\d*[1-9]")
_CHARACTERS_SEEN = 4000


def bed_files(path: Path) -> list[Path]:
    return [companion(path, suffix) for suffix in (".bed", ".bim", ".fam")]


def ped_files(path: Path) -> list[Path]:
    return [companion(path, suffix) for suffix in (".ped", ".map")]


def pgen_files(path: Path) -> list[Path]:
    """PLINK 2 also takes PLINK 1's tables."""
    return [
        companion(path, ".pgen"),
        companion(path, ".pvar", ".bim"),
        companion(path, ".psam", ".fam"),
    ]


def eigenstrat_files(path: Path) -> list[Path]:
    is_table = plain_path(path).suffix.lower() in (".snp", ".ind")
    geno = companion(path, ".geno", ".eigenstratgeno") if is_table else path
    return [geno, companion(path, ".snp"), companion(path, ".ind")]


def files_012(path: Path) -> list[Path]:
    return [path, companion(path, ".012.indv"), companion(path, ".012.pos")]


def is_vcf(path: Path, start: str) -> bool:
    return start.startswith("##fileformat=VCF") and ".pvar" not in path.name.lower()


def is_raw(path: Path, start: str) -> bool:
    words = re.findall(r"\w+", start[:200])
    return words[:6] == ["FID", "IID", "PAT", "MAT", "SEX", "PHENOTYPE"]


def is_eigenstrat(path: Path, start: str) -> bool:
    """Its two tables tell it from LEA's .geno."""
    if plain_path(path).suffix.lower() != ".geno":
        return False
    try:
        eigenstrat_files(path)
    except InputError:
        return False
    return True


def is_genepop(path: Path, start: str) -> bool:
    return _GENEPOP_FIRST_INDIVIDUAL.search(start) is not None


def is_structure(path: Path, start: str) -> bool:
    return re.match(r"# Stacks v.{0,20}Structure", start) is not None


def is_hapmap(path: Path, start: str) -> bool:
    words = re.findall(r"[a-z]+", start[:200].lower())
    return words[:5] == ["rs", "alleles", "chrom", "pos", "strand"]


def is_dart(path: Path, start: str) -> bool:
    return (
        _DART_HEADER.search(start) is not None or re.match(r'("?\*"?[,;\t]){3}', start) is not None
    )


def is_beagle(path: Path, start: str) -> bool:
    return _BEAGLE_HEADER.match(start) is not None


def is_sync(path: Path, start: str) -> bool:
    return _SYNC_RECORD.search(start[:20_000]) is not None


def is_baypass(path: Path, start: str) -> bool:
    """Pairs of whole numbers, of which too many are large to be dosages or their missing code."""
    name = plain_path(path)
    is_named_so = name.stem.lower() == "geno" and name.suffix.lower() not in _OF_MATRICES
    if name.suffix.lower() not in _BAYPASS_USUAL_SUFFIXES and not is_named_so:
        return False
    rows = [line.split() for line in start.split("\n", _LINES_SEEN)[:-1] if line.strip()]
    cells = [cell for row in rows for cell in row[2:]]
    if not cells or len(rows[0]) % 2 or not all(c.isdecimal() for row in rows for c in row):
        return False
    return sum(cell not in ("0", "1", "2", "3", "4", "9") for cell in cells) > len(cells) / 4


def is_pool_counts(path: Path, start: str) -> bool:
    header = re.split(r'[\s,;"]+', start[:_CHARACTERS_SEEN])
    return sum(COUNT_HEADING.fullmatch(cell) is not None for cell in header) >= 3


def is_bayescan(path: Path, start: str) -> bool:
    return start[:6].lower() == "[loci]"


def is_frequencies(path: Path, start: str) -> bool:
    cells = re.split(r"[\s,;]+", start[:_CHARACTERS_SEEN])[:-1]
    return all(map(FREQUENCY.fullmatch, cells)) and any(map(_FRACTION.match, cells))
