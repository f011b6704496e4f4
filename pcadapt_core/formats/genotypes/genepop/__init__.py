"""The input of Genepop (Rousset 2008)."""

import re
from pathlib import Path

from pcadapt_core.common.registry import Late
from pcadapt_core.formats.genotypes.description import Format

_FIRST_INDIVIDUAL = re.compile(r"^pop[ \t]*\n[^,\n]{0,200},[ \t]*\d{2,6}\s", re.I | re.MULTILINE)


def _recognises(path: Path, start: str) -> bool:
    return _FIRST_INDIVIDUAL.search(start) is not None


FORMAT = Format(
    title="Genepop",
    suffixes=(".gen", ".genepop"),
    reader=Late(f"{__name__}.reader", "read_genepop"),
    recognises=_recognises,
    may_have_populations=True,
)
