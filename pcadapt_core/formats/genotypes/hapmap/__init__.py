"""The HapMap table, as TASSEL and GAPIT use it."""

import re
from pathlib import Path

from pcadapt_core.formats.genotypes.description import Format, Reader


def _recognises(path: Path, start: str) -> bool:
    words = re.findall(r"[a-z]+", start[:200].lower())
    return words[:5] == ["rs", "alleles", "chrom", "pos", "strand"]


def _reader() -> Reader:
    from pcadapt_core.formats.genotypes.hapmap.reader import read_hapmap

    return read_hapmap


FORMAT = Format(
    title="HapMap",
    suffixes=(".hmp", ".hmp.txt", ".hapmap"),
    reader=_reader,
    recognises=_recognises,
)
