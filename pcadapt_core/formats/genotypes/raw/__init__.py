"""What `plink --recode A` and `plink2 --export A` write."""

import re
from pathlib import Path

from pcadapt_core.formats.genotypes.description import Format, Reader


def _recognises(path: Path, start: str) -> bool:
    words = re.findall(r"\w+", start[:200])
    return words[:6] == ["FID", "IID", "PAT", "MAT", "SEX", "PHENOTYPE"]


def _reader() -> Reader:
    from pcadapt_core.formats.genotypes.raw.reader import read_raw

    return read_raw


FORMAT = Format(
    title="PLINK's allele counts",
    suffixes=(".raw",),
    reader=_reader,
    recognises=_recognises,
)
