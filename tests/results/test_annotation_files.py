"""Annotation as its specifications allow it, and as its programs write it."""

import pytest

from pcadapt_core import candidates
from pcadapt_core.formats.annotation.genes import read_genes
from tests.results.test_annotate import file, result_of


def features(*rows):
    """Each row is a contig, a type, a start, an end and the attributes."""
    cells = (row.split(" ", 4) for row in rows)
    return "".join(f"{c}\tx\t{kind}\t{a}\t{b}\t.\t+\t.\t{tags}\n" for c, kind, a, b, tags in cells)


@pytest.mark.parametrize(
    "rows",
    [
        [
            "1 gene 5 9 HIT",
            "1 transcript 5 9 HIT.t1",
            '1 CDS 6 7 transcript_id "t"; gene_id "HIT";',
        ],
        ["1 lincRNA_gene 5 9 ID=gene:E;Name=HIT", "1 lincRNA 5 8 ID=t;Parent=gene:E"],
        ["1 processed_transcript 5 9 ID=gene:E;Name=HIT"],
        ["1 pseudogene 5 9 ID=g;Name=HIT", "1 pseudogene 5 8 ID=t;Parent=g;Name=HIT-1"],
        ["1 chromosome 1 99 ID=1", "1 mRNA 5 9 ID=m;Name=HIT", "1 CDS 6 7 Parent=m"],
        ["1 exon 5 6 Parent=m", "1 mRNA 5 9 ID=m;Parent=g", "1 gene 5 9 ID=g;Name=HIT"],
        ["1 CDS 5 6 ID=c;Name=HIT", "1 CDS 8 9 ID=c;Name=HIT"],
        ["1 exon 5 6 Parent=HIT", "1 exon 8 9 Parent=HIT"],
        ["1 operon 1 99 ID=o", "1 gene 5 9 ID=g;Parent=o;Name=HIT"],
        ["%31 gene 5 9 ID=g; Name=H%49T"],
    ],
)
def test_one_gene_however_it_is_written(rows, tmp_path):
    genes = read_genes(file(tmp_path, "genes", features(*rows)))
    assert genes[["chrom", "start", "end", "gene"]].to_numpy().tolist() == [["1", 5, 9, "HIT"]]


def test_a_gene_without_a_line_counts_beside_those_with_one(tmp_path):
    content = features("1 gene 5 9 g1", '1 CDS 20 30 gene_id "g2";', '1 CDS 40 50 gene_id "g2";')
    genes = read_genes(file(tmp_path, "a.gtf", content))
    assert genes[["gene", "start", "end"]].to_numpy().tolist() == [["g1", 5, 9], ["g2", 20, 50]]


def test_sets_keep_spaces_in_names_and_tell_namesakes_apart(tmp_path):
    genes = features("1 gene 1 9 ID=g1;Name=HSP 70", "1 gene 50 59 ID=g2;Name=HSP 70")
    options = {"genes": file(tmp_path, "a.gff3", genes), "flank": 0, "min_genes": 1}
    sets = file(tmp_path, "a.gmt", "by name\t\tHSP 70\nother\t\tg1\nown\t\tg2\n")
    found = candidates(result_of([5, 55], [0, 1]), top=1, gene_sets=sets, permutations=9, **options)
    assert set(found["enrichment"]["set"]) == {"by name", "own"}


def test_the_catalogs_merged_ids_and_vcfs_lists_of_ids(tmp_path):
    catalog = "DISEASE/TRAIT\tCHR_ID\tCHR_POS\tSNPS\tSNP_ID_CURRENT\nHeight\t\t\trs777\t2\n"
    catalog += "Asthma\t\t\trs33\t33\nGout\t1;1\t7;30\trs8; rs9\t\n"
    result = result_of([10, 20, 30], [3, 2, 1], "1", ["rs2", "rs3;rs33", "."])
    found = candidates(result, top=3, gwas=file(tmp_path, "gwas.tsv", catalog))["gwas_overlap"]
    assert list(found["catalog_id"]) == ["rs777", "rs33", "rs9"]


@pytest.mark.parametrize(("other", "gene"), [("2", "XGENE"), ("23", "OWN"), ("29", "")])
def test_plinks_23_is_x_unless_the_species_has_as_many_chromosomes(other, gene, tmp_path):
    genes = file(tmp_path, "glist", f"1 1 9 A\nX 1 9 XGENE\n{other} 1 9 OWN\n")
    found = candidates(result_of([5, 5], [1, 0], ["23", "1"]), top=1, genes=genes)["outliers"]
    assert list(found["gene"].fillna("")) == [gene]
