"""Gene sets, from GMT or Gowinda files."""

from pathlib import Path
from typing import NamedTuple

from pcadapt_core.common.errors import InputError
from pcadapt_core.formats.text import BLANKS, TextFile


class GeneSet(NamedTuple):
    name: str
    description: str
    genes: tuple[str, ...]


def read_gene_sets(path: Path) -> list[GeneSet]:
    """Both formats give a name, a description, and genes: split by tabs in GMT, else by spaces."""
    file, sets = TextFile(path), list[GeneSet]()
    for line, text in file.lines():
        cells = [cell.strip(BLANKS + '"') for cell in text.split("\t")]
        if text.startswith("#") or not any(cells):
            continue
        if len(cells) < 3:
            raise file.error(line, "expected a name, a description and genes, divided by tabs")
        sets.append(GeneSet(cells[0], cells[1], tuple(" ".join(cells[2:]).split())))
    if not sets:
        raise InputError(f"{path} holds no gene sets")
    return sets
