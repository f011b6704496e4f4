"""Gene sets, from GMT or Gowinda files."""

from pathlib import Path
from typing import NamedTuple

from pcadapt_core.common.errors import InputError
from pcadapt_core.formats.text import BLANKS, TextFile, plain_path


class GeneSet(NamedTuple):
    name: str
    description: str
    genes: tuple[str, ...]


def read_gene_sets(path: Path) -> list[GeneSet]:
    """Both formats give a name, a description, and genes: split by tabs in GMT, else by spaces."""
    file, rows = TextFile(path), list[list[str]]()
    for line, text in file.lines():
        cells = [cell.strip(BLANKS + '"') for cell in text.split("\t")]
        if text.startswith("#") or not any(cells):
            continue
        if len(cells) < 3:
            raise file.error(line, "expected a name, a description and genes, divided by tabs")
        rows.append(cells)
    is_gmt = plain_path(path).suffix.lower() == ".gmt" or any(any(cells[3:]) for cells in rows)
    sets = [
        GeneSet(name, description, tuple(filter(None, genes) if is_gmt else genes[0].split()))
        for name, description, *genes in rows
    ]
    if not sets:
        raise InputError(f"{path} holds no gene sets")
    return sets
