import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pcadapt_core import InputError, ScanResult, candidates

GENE_FILES = {
    "a.gtf": '#!x\nchr1\ts\tgene\t100\t200\t.\t+\t.\tgene_id "g1"; gene_name "SEPT2";\n'
    'chr1\ts\texon\t1\t900\t.\t+\t.\tgene_id "g1";\n'
    'chr1\ts\tgene\t500\t600\t.\t-\t.\tgene_id "B";\n',
    "exons.gtf": '1\ts\texon\t100\t120\t.\t+\t.\tgene_id "g1"; gene_name "SEPT2";\n'
    '1\ts\texon\t180\t200\t.\t+\t.\tgene_id "g1"; gene_name "SEPT2";\n'
    "1\ts\tCDS\t500\t600\t.\t-\t0\tgene_id B;\n",
    "a.gff3": "##gff-version 3\nChr01\ts\tgene\t100\t200\t.\t+\t.\tID=g1;Name=SEPT%32\n"
    "Chr01\ts\tgene\t500\t600\t.\t-\t.\tID=B\n##FASTA\n>x\nACGT\n",
    "glist": "1 100 200 SEPT2\n1 500 600 B\n",
}


def result_of(positions, scores, chrom="1", ids=None):
    snps = pd.DataFrame({"record": np.arange(len(positions)) + 1, "chrom": chrom, "pos": positions})
    snps = snps.assign(id=ids or ".", status="ok", score=scores, factor=1)
    return ScanResult("factor", snps, pd.DataFrame(), {"seed": 1}, {})


def file(folder, name, content):
    (folder / name).write_text(content)
    return folder / name


@pytest.mark.parametrize("name", GENE_FILES)
def test_the_nearest_gene_and_its_distance(name, tmp_path):
    result = result_of([99, 100, 200, 349, 351, 5], -np.arange(6), ["1"] * 5 + ["2"])
    found = candidates(result, top=6, genes=file(tmp_path, name, GENE_FILES[name]))["outliers"]
    assert list(found["gene"].fillna("")) == ["SEPT2"] * 4 + ["B", ""]
    assert list(found["distance"].fillna(-1)) == [1, 0, 0, 149, 149, -1]


def test_contigs_that_cannot_be_reconciled_are_reported(tmp_path):
    with pytest.raises(InputError, match=r"'NC_000001\.10', but the SNPs on '1'"):
        candidates(result_of([5], [1]), genes=file(tmp_path, "glist", "NC_000001.10 1 9 A\n"))


def test_gwas_snps_match_by_id_or_without_one_by_position(tmp_path):
    catalog = "DISEASE/TRAIT\tCHR_ID\tCHR_POS\tSNPS\nHeight\t1\t77\trs1\nWeight\t\t\trs9, rs1\n"
    catalog += 'Height\t1\t20\trs2\n5" waist\t1\t30\trs3\n'
    result = result_of([10, 20, 30], [3, 2, 1], "chr1", ["rs1", "chr1:20", "rs7"])
    tables = candidates(result, top=3, gwas=file(tmp_path, "gwas.tsv", catalog))
    assert list(tables["gwas_overlap"]["matched_by"]) == ["id", "id", "position"]
    assert tables["gwas_traits"].to_numpy().tolist() == [["Height", 2], ["Weight", 1]]


@pytest.fixture(scope="module")
def genome(tmp_path_factory):
    """600 genes of 1 to 60 SNPs, in 40 sets of like length, so that some sets are far longer."""
    folder, lengths = tmp_path_factory.mktemp("genome"), 1 + np.arange(600) // 10
    ends = np.cumsum(lengths + 5)
    genes = "".join(
        f"1 {end - n + 1} {end} G{i}\n"
        for i, (end, n) in enumerate(zip(ends, lengths, strict=True))
    )
    members = [[f"g{i}" for i in range(15 * k, 15 * k + 15)] for k in range(40)]
    options = {"genes": file(folder, "glist", genes), "flank": 0, "permutations": 2000}
    for name, separator in (("sets.gmt", "\t"), ("gowinda.txt", " ")):
        file(
            folder,
            name,
            "".join(f"S{k}\tset {k}\t{separator.join(m)}\n" for k, m in enumerate(members)),
        )
    return folder, ends, lengths, options


@pytest.mark.parametrize("sets", ["sets.gmt", "gowinda.txt"])
@pytest.mark.parametrize("count", ["snps", "genes"])
def test_enrichment_finds_a_planted_set(genome, sets, count):
    folder, ends, _, options = genome
    scores = np.random.default_rng(0).random(ends[-1])
    scores[ends[45:55] - 1] = 2
    result = result_of(np.arange(ends[-1]) + 1, scores)
    table = candidates(result, top=100, gene_sets=folder / sets, count=count, **options)[
        "enrichment"
    ]
    assert list(table["set"][table["fdr"] < 0.05]) == ["S3"]
    assert {f"G{i}" for i in range(45, 55)} <= set(table["genes"][0].split())


def test_counting_snps_gives_the_hypergeometric_tail(genome):
    folder, ends, lengths, options = genome
    result = result_of(np.arange(ends[-1]) + 1, np.random.default_rng(1).random(ends[-1]))
    table = candidates(result, top=400, gene_sets=folder / "sets.gmt", **options)["enrichment"]
    sizes = lengths.reshape(40, 15).sum(axis=1)[table["set"].str[1:].astype(int)]
    exact = stats.hypergeom.sf(table["observed"] - 1, lengths.sum(), sizes, table["observed"].sum())
    np.testing.assert_allclose(table["p_value"], exact, atol=0.04)


@pytest.mark.parametrize("count", ["snps", "genes"])
def test_enrichment_is_calibrated_on_random_snps_though_gene_lengths_differ(genome, count):
    folder, ends, _, options = genome
    rng, tables = np.random.default_rng(2), []
    for _ in range(30):
        result = result_of(np.arange(ends[-1]) + 1, rng.random(ends[-1]))
        tables.append(
            candidates(result, top=200, gene_sets=folder / "sets.gmt", count=count, **options)[
                "enrichment"
            ]
        )
    assert sum((table["fdr"] < 0.05).any() for table in tables) <= 4
    pooled = pd.concat(tables)
    longest = pooled[pooled["set"].str[1:].astype(int) >= 30]
    assert 0.005 < (longest["p_value"] < 0.05).mean() < 0.08


def test_sets_that_name_no_gene_are_reported(genome, tmp_path):
    with pytest.raises(InputError, match="no gene of the sets, such as 'ENSG1'"):
        candidates(
            result_of([6, 12], [1, 2]), gene_sets=file(tmp_path, "s", "a\tb\tENSG1\n"), **genome[3]
        )
