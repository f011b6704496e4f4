"""The genes among the features of a GTF or a GFF3 file."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote

from pcadapt_core.formats.genotypes.collect import position
from pcadapt_core.formats.text import BLANKS, TextFile

_COLUMNS = 9
_GTF_TAG = re.compile(r'(?<![^\s;])([^\s=;"]+)\s+(?:"([^"]*)"|([^;\s]+))')
_IS_GFF3 = re.compile(r'[^\s=;"]+=')
# The Sequence Ontology's kinds of gene, and the parts that stand for one where it has no line.
_GENE_TYPE = re.compile(r"(.*_)?(pseudo)?gene(_segment)?")
_GENE_PART = re.compile(r".*rna|.*transcript|cds|exon")
_ACCESSIONS = {
    **dict.fromkeys(("so:0000704", "so:0000336", "so:0001217", "so:0001263"), "gene"),
    **dict.fromkeys(("so:0000673", "so:0000234", "so:0000147", "so:0000316"), "transcript"),
}
# Transcripts that share a gene's id, but lie so far apart, are of two copies of it.
_FAR_APART = 100_000


class Gene(NamedTuple):
    chrom: str
    start: int
    end: int
    gene: str
    gene_id: str
    biotype: str


def span(file: TextFile, line: int, start: str, end: str) -> tuple[int, int]:
    first, last = position(file, line, start), position(file, line, end)
    if first > last:
        raise file.error(line, f"the start, {first}, lies after the end, {last}")
    return first, last


def read_features(file: TextFile) -> list[Gene]:
    """Take each gene's own line or, for a gene that has none, the extent of its parts."""
    found = _Genes()
    for line, fields in _feature_lines(file):
        kind, chrom, attributes = fields[2].strip().lower(), fields[0].strip(), fields[8].strip()
        kind = _ACCESSIONS.get(kind, kind)
        is_gff3 = _IS_GFF3.match(attributes) is not None
        if is_gff3:
            chrom, tags = unquote(chrom), _gff3_tags(attributes)
        elif kind != "gene" and found.has_line(chrom, _gtf_gene_id(attributes)):
            continue
        else:
            tags = _gtf_tags(attributes, kind)
        own_id, parent = tags.get("id", ""), tags.get("parent", "").split(",")[0]
        found.meet(chrom, own_id)
        if found.has_line(chrom, parent) and kind != "gene":
            continue
        # Ensembl marks every kind of gene in its ID.
        is_gene = bool(_GENE_TYPE.fullmatch(kind)) or own_id.startswith("gene:")
        if is_gene or _GENE_PART.fullmatch(kind) or "gene_id" in tags:
            gene_id = tags.get("gene_id") or (own_id if is_gene else parent or own_id)
            gene = _gene(chrom, span(file, line, fields[3], fields[4]), gene_id, tags, is_gene)
            if is_gene and not gene.gene:
                raise file.error(line, "the gene has neither a name nor an id")
            # A gene may belong to an operon, and is one all the same.
            transcript = None if is_gene else (fields[6].strip(), tags.get("transcript_id", ""))
            found.add(gene, own_id or gene_id, "" if kind == "gene" else parent, transcript)
    return found.all()


class _Genes:
    """Features may come in any order, so a part can be met before its parent."""

    def __init__(self) -> None:
        self._own: dict[tuple[str, ...], Gene] = {}
        self._of_parts: dict[tuple[str, ...], Gene] = {}
        self._orphans: dict[tuple[str, ...], Gene] = {}
        self._met: set[tuple[str, str]] = set()

    def meet(self, chrom: str, feature_id: str) -> None:
        if feature_id:
            self._met.add((chrom, feature_id))

    def has_line(self, chrom: str, feature_id: str) -> bool:
        return (chrom, feature_id) in self._met

    def add(
        self, gene: Gene, feature_id: str, parent: str, transcript: tuple[str, str] | None
    ) -> None:
        """A part of a gene has a `transcript`: its strand, and any id."""
        key: tuple[str, ...]
        if not gene.gene:
            return
        if parent:
            genes, key = self._orphans, (gene.chrom, parent)
        else:
            genes = self._own if transcript is None else self._of_parts
            key = (gene.chrom, feature_id or f"{gene.gene} {gene.start}", *(transcript or ()))
        if transcript is None:
            self.meet(gene.chrom, feature_id)
        known = genes.setdefault(key, gene)
        genes[key] = known._replace(
            start=min(known.start, gene.start), end=max(known.end, gene.end)
        )

    def all(self) -> list[Gene]:
        with_line = {(gene.chrom, gene.gene_id) for gene in self._own.values()}
        parts = [g for g in self._copies() if (g.chrom, g.gene_id) not in with_line]
        orphans = [gene for key, gene in self._orphans.items() if key not in self._met]
        return [*self._own.values(), *parts, *orphans]

    def _copies(self) -> list[Gene]:
        """Join the transcripts of one id that lie on one strand, and close together."""
        copies: dict[tuple[str, ...], list[Gene]] = {key[:3]: [] for key in self._of_parts}
        for key, part in sorted(self._of_parts.items(), key=lambda item: item[1].start):
            own = copies[key[:3]]
            if own and part.start - own[-1].end < _FAR_APART:
                own[-1] = own[-1]._replace(end=max(own[-1].end, part.end))
            else:
                own.append(part)
        return [gene for own in copies.values() for gene in own]


def _feature_lines(file: TextFile) -> Iterator[tuple[int, list[str]]]:
    for line, text in file.lines():
        if text.strip() == "##FASTA" or text.startswith(">"):
            return
        if not text.startswith(("#", '"#')) and text.strip(BLANKS):
            if len(fields := text.split("\t")) < _COLUMNS:
                problem = f"there are {len(fields)} columns instead of {_COLUMNS}; is it truncated?"
                raise file.error(line, problem)
            if fields[8].startswith('"') and fields[8].endswith('"'):  # As a spreadsheet saves it.
                fields[8] = fields[8][1:-1].replace('""', '"')
            yield line, fields


def _gff3_tags(text: str) -> dict[str, str]:
    pairs = (pair.partition("=") for pair in text.split(";"))
    return {key.strip().lower(): unquote(value.strip()) for key, _, value in pairs}


def _gtf_tags(text: str, kind: str) -> dict[str, str]:
    if kind == "gene" and len(text.split()) == 1 and text.strip() != ".":
        return {"gene_id": text.strip(BLANKS + ";")}  # AUGUSTUS and BRAKER give the bare id.
    tags = {key.lower(): quoted or bare for key, quoted, bare in _GTF_TAG.findall(text)}
    return {key: value for key, value in tags.items() if key not in ("id", "parent")}


def _gtf_gene_id(text: str) -> str:
    """A quick look, which spares most lines a full parse."""
    return text.partition('gene_id "')[2].partition('"')[0]


def _gene(
    chrom: str, extent: tuple[int, int], gene_id: str, tags: dict[str, str], is_gene: bool
) -> Gene:
    # The name of a part whose parent is absent is not the gene's.
    own_name = tags.get("name") if is_gene or "parent" not in tags else None
    name = tags.get("gene_name") or own_name or tags.get("gene") or gene_id
    biotype = tags.get("gene_biotype") or tags.get("gene_type") or tags.get("biotype", "")
    return Gene(chrom, *extent, name, gene_id, biotype)
