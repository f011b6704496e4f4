"""Genes, and sets of them."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from pcadapt_core.common.messages import InputError
from pcadapt_core.formats import delimited
from pcadapt_core.formats.annotation.features import Gene, read_features, span
from pcadapt_core.formats.text import BLANKS, TextFile, plain_path


def read_genes(path: Path) -> pd.DataFrame:
    """Return `chrom`, `start`, `end` (1-based, inclusive), `gene`, `gene_id` and `biotype`."""
    if plain_path(path).suffix.lower() == ".bed":
        raise InputError(f"{path}: BED counts from 0; give a GTF, a GFF3 or a PLINK gene list")
    first = next((line for _, line in TextFile(path).lines() if not line.startswith("#")), "")
    is_features = first.count("\t") >= 8
    read_lines = read_features if is_features else _plink_list
    genes = pd.DataFrame(read_lines(TextFile(path)), columns=list(Gene._fields))
    if genes.empty:
        raise InputError(f"{path} holds no genes")
    return genes


def _plink_list(file: TextFile) -> Iterator[Gene]:
    for index, (line, cells) in enumerate(delimited.rows(file)):
        if len(cells) < 4 or not cells[3]:
            raise file.error(line, "expected a GTF or GFF3 line, or: contig, start, end, gene")
        if index or not cells[1][:1].isalpha():
            yield Gene(cells[0], *span(file, line, cells[1], cells[2]), cells[3], cells[3], "")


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
