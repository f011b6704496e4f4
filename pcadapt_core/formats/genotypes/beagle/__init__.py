"""The genotype likelihoods that ANGSD writes with -doGlf 2."""

import re
from pathlib import Path

from pcadapt_core.common.registry import Late
from pcadapt_core.formats.genotypes.description import Format
from pcadapt_core.formats.genotypes.options import UnnamedOptions

# Each individual heads three columns.
_HEADER = re.compile(r"marker\s+allele[1a]\s+allele[2b]\s+(\S+)\s+\1\s+\1\s", re.IGNORECASE)


def _recognises(path: Path, start: str) -> bool:
    return _HEADER.match(start) is not None


FORMAT = Format(
    title="Beagle genotype likelihoods",
    suffixes=(".beagle",),
    reader=Late(f"{__name__}.reader", "read_beagle"),
    options=UnnamedOptions,
    recognises=_recognises,
)
