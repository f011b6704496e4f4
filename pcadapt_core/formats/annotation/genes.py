"""Gene coordinates, from GTF, GFF3 or a PLINK gene list."""

import itertools
import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

import pandas as pd

from pcadapt_core.common.errors import InputError
from pcadapt_core.formats import delimited
from pcadapt_core.formats.genotypes.collect import position
from pcadapt_core.formats.text import TextFile, plain_path

Gene = tuple[str, int, int, str, str, str]

_COLUMNS = ["chrom", "start", "end", "gene", "gene_id", "biotype"]
_ATTRIBUTE = re.compile(r'([^\s=;]+)(?:=([^;]*)|\s+"([^"]*)"|\s+([^;\s]+))')
_GENE_TYPES = ("gene", "pseudogene", "ncrna_gene", "protein_coding_gene")


def read_genes(path: Path) -> pd.DataFrame:
    """Return `chrom`, `start`, `end` (1-based, inclusive), `gene`, `gene_id` and `biotype`."""
    if plain_path(path).suffix.lower() == ".bed":
        raise InputError(f"{path}: BED counts from 0; give a GTF, a GFF3 or a PLINK gene list")
    first = next((line for _, line in TextFile(path).lines() if not line.startswith("#")), "")
    is_features = first.count("\t") >= 8
    genes = pd.DataFrame(
        (_features if is_features else _plink_list)(TextFile(path)), columns=_COLUMNS
    )
    if genes.empty:
        raise InputError(f"{path} holds no genes")
    return genes


def _span(file: TextFile, line: int, start: str, end: str) -> tuple[int, int]:
    first, last = position(file, line, start), position(file, line, end)
    if first > last:
        raise file.error(line, f"the start, {first}, lies after the end, {last}")
    return first, last


def _plink_list(file: TextFile) -> Iterator[Gene]:
    for index, (line, cells) in enumerate(delimited.rows(file)):
        if len(cells) < 4 or not cells[3]:
            raise file.error(line, "expected a GTF or GFF3 line, or: contig, start, end, gene")
        if index or not cells[1][:1].isalpha():
            yield cells[0], *_span(file, line, cells[1], cells[2]), cells[3], cells[3], ""


def _features(file: TextFile) -> list[Gene]:
    """Take the gene lines or, in a file that has none, the extent of each gene's other lines."""
    genes: list[Gene] = []
    extents: dict[tuple[str, str], Gene] = {}
    for line, text in itertools.takewhile(lambda item: item[1].strip() != "##FASTA", file.lines()):
        if text.startswith("#"):
            continue
        if len(fields := text.split("\t")) < 9:
            raise file.error(
                line, f"there are {len(fields)} columns instead of 9; is it truncated?"
            )
        is_gene = fields[2].lower() in _GENE_TYPES
        if genes and not is_gene:
            continue
        tags = {k.lower(): unquote(a) or b or c for k, a, b, c in _ATTRIBUTE.findall(fields[8])}
        gene_id = tags.get("gene_id") or (tags.get("id", "") if is_gene else "")
        name = tags.get("gene_name") or tags.get("name") or tags.get("gene") or gene_id
        biotype = tags.get("gene_biotype") or tags.get("gene_type") or tags.get("biotype", "")
        start, end = _span(file, line, fields[3], fields[4])
        if is_gene:
            if not name:
                raise file.error(line, "the gene has neither a name nor an id")
            genes.append((fields[0].strip(), start, end, name, gene_id, biotype))
        elif gene_id:
            if known := extents.get((fields[0], gene_id)):
                start, end = min(start, known[1]), max(end, known[2])
            extents[fields[0], gene_id] = (fields[0].strip(), start, end, name, gene_id, biotype)
    return genes or list(extents.values())
