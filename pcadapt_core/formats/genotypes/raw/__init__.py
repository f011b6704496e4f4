"""What `plink --recode A` and `plink2 --export A` write."""

import re
from pathlib import Path

from pcadapt_core.common.registry import Late
from pcadapt_core.formats.genotypes.description import Format


def _recognises(path: Path, start: str) -> bool:
    words = re.findall(r"\w+", start[:200])
    return words[:6] == ["FID", "IID", "PAT", "MAT", "SEX", "PHENOTYPE"]


FORMAT = Format(
    title="PLINK's allele counts",
    suffixes=(".raw",),
    reader=Late(f"{__name__}.reader", "read_raw"),
    recognises=_recognises,
)
