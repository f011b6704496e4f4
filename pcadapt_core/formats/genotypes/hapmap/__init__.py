"""The HapMap table, as TASSEL and GAPIT use it."""

import re
from pathlib import Path

from pcadapt_core.common.registry import Late
from pcadapt_core.formats.genotypes.description import Format


def _recognises(path: Path, start: str) -> bool:
    words = re.findall(r"[a-z]+", start[:200].lower())
    return words[:5] == ["rs", "alleles", "chrom", "pos", "strand"]


FORMAT = Format(
    title="HapMap",
    suffixes=(".hmp", ".hmp.txt", ".hapmap"),
    reader=Late(f"{__name__}.reader", "read_hapmap"),
    recognises=_recognises,
)
