"""BayPass's counts: a line per SNP, with the counts of its two alleles in each population."""

from dataclasses import dataclass
from pathlib import Path

from pcadapt_core.common.registry import Late
from pcadapt_core.formats.genotypes.description import Format
from pcadapt_core.formats.genotypes.options import PoolOptions, UnnamedOptions, UnplacedOptions
from pcadapt_core.formats.text import plain_path

# The format has no suffix of its own, and its manual uses these.
_USUAL_SUFFIXES = ("", ".geno", ".txt", ".counts")
_LINES_SEEN = 50


@dataclass(frozen=True, kw_only=True)
class BayPassOptions(UnplacedOptions, UnnamedOptions, PoolOptions):
    pass


def _recognises(path: Path, start: str) -> bool:
    """Pairs of whole numbers, of which too many are large to be dosages or their missing code."""
    name = plain_path(path)
    if name.suffix.lower() not in _USUAL_SUFFIXES and name.stem.lower() != "geno":
        return False
    rows = [line.split() for line in start.split("\n", _LINES_SEEN)[:-1] if line.strip()]
    cells = [cell for row in rows for cell in row[2:]]
    if not cells or len(rows[0]) % 2 or not all(c.isdecimal() for row in rows for c in row):
        return False
    return sum(cell not in ("0", "1", "2", "3", "4", "9") for cell in cells) > len(cells) / 4


FORMAT = Format(
    title="BayPass counts",
    suffixes=(".baypass", ".genobaypass"),
    reader=Late(f"{__name__}.reader", "read_baypass"),
    options=BayPassOptions,
    recognises=_recognises,
    may_have_populations=True,
)
