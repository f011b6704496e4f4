"""The SNP reports of Diversity Arrays Technology, with one row or two for each SNP."""

import re
from pathlib import Path

from pcadapt_core.common.registry import Late
from pcadapt_core.formats.genotypes.description import Format

_HEADER = re.compile(r'^"?(AlleleID|CloneID)\b.{0,2000}\b(CallRate|RepAvg)\b', re.I | re.MULTILINE)


def _recognises(path: Path, start: str) -> bool:
    return _HEADER.search(start) is not None or re.match(r'("?\*"?[,;\t]){3}', start) is not None


FORMAT = Format(
    title="DArT SNP report",
    suffixes=(),
    reader=Late(f"{__name__}.reader", "read_dart"),
    recognises=_recognises,
)
