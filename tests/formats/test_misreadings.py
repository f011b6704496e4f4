"""Ordinary files that could be misread, or lose data, in silence."""

import numpy as np
import pandas as pd
import pytest

from pcadapt_core import Genotypes, InputError, Likelihoods, Pools, read
from pcadapt_core.formats.annotation.genes import read_genes
from tests import sequenced, synthetic
from tests.formats import writers
from tests.formats.writers import lines

pytestmark = pytest.mark.usefixtures("either_route")

DOSAGES = synthetic.structured(4, sizes=(6, 6), n_snps=30, planted=0)[0]
IDS, SNPS = synthetic.sample_ids(12), [f"rs{number}" for number in range(30)]


@pytest.fixture
def opened(tmp_path):
    def write_and_read(name, text, **options):
        (tmp_path / name).write_text(text)
        return read(tmp_path / name, **options)

    return write_and_read


def vcf(*records):
    """Each record is its ALT, its FORMAT and its cells."""
    rows = [
        f"chr1 {at + 1} . A {alt} . . . {keys} {cells}"
        for at, (alt, keys, cells) in enumerate(records)
    ]
    return synthetic.vcf_text(synthetic.sample_ids(len(records[0][2].split())), rows)


def said(data):
    return " ".join(data.source["notes"] + data.source["warnings"])


def same_calls(genotypes):
    found = genotypes.dosages().T
    return ((found == DOSAGES).all(axis=0) | (found == 2 - DOSAGES).all(axis=0)).all()


@pytest.mark.parametrize("as_bcf", [False, True])
def test_a_rare_third_allele_costs_its_calls_and_a_common_one_the_site(tmp_path, as_bcf):
    usual = " 0/0 0/1 1/1" * 5
    records = [("G,*", "GT", "0/2" + usual), ("T,G", "GT", "1/2" + usual.replace("1", "2"))]
    records += [("G,T", "GT", "0/0" + usual), ("G,T", "GT", "2/2" + usual)]
    (path := tmp_path / "a.vcf").write_text(vcf(*records))
    found = read(writers.to_bcf(path) if as_bcf else path)
    assert found.snps["status"].tolist() == ["ok", "ok", "ok", "multiallelic"]
    assert found.snps["counted"][:3].tolist() == ["G"] * 3
    assert found.dosages()[:3, :4].tolist() == [[-1, 0, 1, 2], [-1, 0, 1, 2], [0, 0, 1, 2]]
    assert found.source["counts"]["calls_of_rare_third_alleles"] == 2


def test_ad_tells_of_no_reads_where_a_call_lacks_dp(opened):
    cells = "0/0:0,0:0 0/0:0,0:. 0/0:0,0 0/0:3,0:. 0/0:0,0:4 0/0"
    found = opened("a.vcf", vcf(("G", "GT:AD:DP", cells)))
    assert found.dosages()[0].tolist() == [-1, -1, -1, 0, 0, 0]


def test_calls_stand_in_for_dosages_and_give_their_ploidy(opened):
    records = [("G", "GT:DS", "0/1:0.8 1:0.9 0:0.1"), ("G", "GT", "1/1 1 .")]
    found = opened("a.vcf", vcf(*records, ("G", "GT:DS", "0/1:1 1:1.8 0:0.2")), field="DS")
    np.testing.assert_allclose(found.dosages(), [[0.8, 1.8, 0.2], [2, 2, -1], [1, 1.8, 0.2]])


def test_the_reads_of_pools_are_matched_with_their_alleles(opened):
    records = [("G", "RD:AD", "30:30,10 20:20,20"), ("G", "RD:AD", "30:10 20:20")]
    records += [("G", "AD", "9,0,9,0 9,0,9,0"), ("G,*", "AD", "9,9,9 9,9,9")]
    records += [("G", "RO:AO", "9:0,9 9:0,9")]
    text = vcf(*records, ("G", "GT:AD", "0/1:9,9 ./.")).rstrip()
    found = opened("a.vcf", text, pool_size=20)
    assert found.counted[:2].tolist() == [[10, 20]] * 2
    wanted = "ok ok unmatched_depths multiallelic unmatched_depths"
    assert found.snps["status"][:5].tolist() == wanted.split()


def test_a_large_loss_is_a_warning(opened):
    records = [("G,T", "GT", "0/1 0/2")] * 25 + [("G", "GT", "0/1 0/0")] * 25
    assert "25 of the 50 records cannot be tested" in said(opened("a.vcf", vcf(*records)))


def test_files_of_other_samples_under_the_same_numbers_are_not_stacked(tmp_path):
    ids = [f"Ind{number}" for number in range(6)]
    paths = [synthetic.write_vcf(tmp_path / f"{n}.vcf", DOSAGES[n::2], ids=ids) for n in (0, 1)]
    with pytest.raises(InputError, match="different individuals"):
        read(paths)


def test_phred_scaled_likelihoods_are_refused_and_certain_ones_are_not(opened):
    header = "marker allele1 allele2 a a a b b b\n"
    with pytest.raises(InputError, match="phred"):
        opened("a.beagle", header + "c_1 0 1 0 9 80 30 0 21\n")
    assert opened("a.beagle", header + "c_1 0 1 100 0 0 0 100 0\n").n_snps == 1


@pytest.mark.parametrize("alleles", [[], ["A", "G"]])
def test_angsds_calls(opened, alleles):
    rows = (["chr2", 10 * at + 10, *alleles, *row, ""] for at, row in enumerate(DOSAGES.T))
    found = opened("a.geno", lines(rows, "\t"))
    assert (found.dosages().T == DOSAGES).all() and found.snps["pos"][2] == 30


def test_columns_that_describe_snps_are_no_individuals_wherever_they_stand(opened):
    header = ["CHR", "SNP", "A1", "A2", "MAF", "Ref", *IDS[1:], "total"]
    rows = (
        [1, name, "G", "A", 0.25, *row, row.sum()]
        for name, row in zip(SNPS, DOSAGES.T, strict=True)
    )
    found = opened("a.csv", lines([header, *rows], ","))
    assert (found.dosages().T == DOSAGES).all() and found.snps["counted"][0] == "G"
    assert "'MAF', 'total' in a.csv describe SNPs" in said(found)


def test_one_column_with_all_the_fractions_is_no_individual(opened):
    rows = ([name, *row, 0.25] for name, row in zip(SNPS, DOSAGES.T, strict=True))
    with pytest.raises(InputError, match="only 'p_north' has fractions"):
        opened("a.csv", lines([["snp", *IDS, "p_north"], *rows], ","))


def test_a_raw_file_of_dosages(opened):
    found = opened(
        "a.raw", "FID IID PAT MAT SEX PHENOTYPE x_G y_T\n0 a 0 0 0 -9 1 0.25\n0 b 0 0 0 -9 NA 2\n"
    )
    assert found.dosages().tolist() == [[1, -1], [0.25, 2]]


def test_a_table_of_the_pools_counts(opened):
    names = [
        f"{pool}.{part}" for pool in ("a", "b", "TOTAL") for part in ("REF_CNT", "ALT_CNT", "FREQ")
    ]
    rows = [
        ["CHROM", "POS", "REF", "ALT", *names],
        [2, 50, "A", "G", 9, 3, 0.75, 4, 6, 0.4, 13, 9, 0.6],
    ]
    found = opened("a.csv", lines(rows, ","), pool_size=20)
    assert (found.counted.tolist(), found.depth.tolist()) == ([[3, 6]], [[12, 10]])


@pytest.mark.parametrize(
    ("table", "wanted"),
    [
        ("No,pool,size\n1,a,30\n2,b,20\n", [30, 20]),
        ("No,pool\n1,a\n2,b\n", "numbers the rows"),
        ("pool,size,individuals\na,60,30\nb,40,20\n", "may both be the sizes"),
    ],
)
def test_the_column_of_the_pools_sizes(tmp_path, table, wanted):
    counts = sequenced.pooled(DOSAGES, np.arange(12) // 6, depth=30)
    sync = sequenced.write_sync(tmp_path / "a.sync", *counts, list("ab"))
    (sizes := tmp_path / "sizes.csv").write_text(table)
    if isinstance(wanted, str):
        with pytest.raises(InputError, match=wanted):
            read(sync, pool_size=sizes)
    else:
        assert read(sync, pool_size=sizes).samples["pool_size"].tolist() == wanted


def genepop(calls):
    return lines(
        [
            ["title"],
            *zip(SNPS),
            ["POP"],
            *([n, ",", *row] for n, row in zip(IDS, calls, strict=True)),
        ]
    )


def test_genepops_widths_go_locus_by_locus(opened):
    calls = np.array(["0101", "0102", "0202"], object)[DOSAGES]
    calls[:, 0] = np.array(["120120", "120124", "124124"])[DOSAGES[:, 0]]
    assert same_calls(opened("a.gen", genepop(calls)))
    calls[:, 1] = ["01", "02", "00"] * 4
    found = opened("a.gen", genepop(calls))
    assert sorted(set(found.dosages()[1])) == [-1, 0, 2] and "haploid" in said(found)
    assert "leading zeros" in said(opened("a.gen", genepop(np.array([101, 102, 202])[DOSAGES])))


def in_two_rows(leading, alleles=(1, 2), below=()):
    rows = []
    for number, row in enumerate(DOSAGES):
        rows += [[*leading(number, copy), *np.take(alleles, 1 * (row > copy))] for copy in (0, 1)]
        rows += below
    return rows


STRUCTURE = {
    "phase": ([SNPS, *in_two_rows(lambda n, _: [IDS[n]], below=[[0.5] * 30])], {}),
    "bases": ([SNPS, *in_two_rows(lambda n, _: [IDS[n]], ["A", "T"])], {}),
    "bases without names": (in_two_rows(lambda n, _: [IDS[n], n // 6], ["a", "t"]), {}),
    "numbered within families": (
        [
            [f"fam{n // 2}_{n % 2 + 1}", *np.array(["1 1", "1 2", "2 2"])[row]]
            for n, row in enumerate(DOSAGES)
        ],
        {"leading_columns": 1},
    ),
    "suffixes": (in_two_rows(lambda n, copy: [f"{IDS[n]}.{'ab'[copy]}"]), {}),
    "shared labels": ([SNPS, *in_two_rows(lambda n, _: [f"P{n // 6}"])], {"sample_rows": 2}),
}


@pytest.mark.parametrize("layout", STRUCTURE)
def test_structures_layouts(opened, layout):
    rows, options = STRUCTURE[layout]
    assert same_calls(opened("a.str", lines(rows), **options))
    if "sample_rows" in options:
        with pytest.raises(InputError, match="--sample-rows"):
            opened("a.str", lines(rows))


def test_structures_population_goes_by_its_heading_and_its_ploidy_can_be_stated(opened):
    rows = [["Label", "Sex", "Pop", *SNPS], *in_two_rows(lambda n, _: [IDS[n], n % 2, n // 4])]
    assert opened("a.str", lines(rows)).samples["population"].nunique() == 3
    rows = ([name, *(1 + (row > 0))] for name, row in zip(IDS, DOSAGES, strict=True))
    found = opened("a.str", lines(rows), ploidy=1, leading_columns=1)
    assert (found.n_snps, found.ploidy) == (30, 1)


def test_a_dash_in_a_ped_file_is_a_deletion_if_it_pairs_with_a_base(tmp_path):
    writers._ped(tmp_path / "a.ped", DOSAGES, ("A A", "A -", "- -", "0 0"))
    assert same_calls(read(tmp_path / "a.ped"))
    writers._ped(tmp_path / "a.ped", np.where(DOSAGES == 1, -1, DOSAGES), ("A A", "", "G G", "- -"))
    assert ((read(tmp_path / "a.ped").dosages().T < 0) == (DOSAGES == 1)).all()


def test_a_star_among_darts_remarks_loses_no_individual(tmp_path):
    path = writers.write("dart_one.csv", tmp_path, DOSAGES)
    stars, rest = path.read_text().split("\n", 1)
    stars = stars.replace("*,*,*", "*,*,", 1)
    path.write_text("\n".join([stars, stars.replace("plate", "*", 1), rest]))
    assert read(path).n_samples == 12


def test_plink_2s_sample_ids_and_negative_positions(tmp_path):
    writers.write_pgen(
        tmp_path / "a.pgen", DOSAGES[:3], synthetic.snp_frame(30).replace(2000, -2000)
    )
    (tmp_path / "a.psam").write_text("#IID\tSID\nx\tliver\nx\tblood\ny\tliver\n")
    found = read(tmp_path / "a.pgen")
    assert found.samples["id"].tolist() == ["x_liver", "x_blood", "y"]
    assert found.snps["status"][:3].tolist() == ["ok", "negative_position", "ok"]


def test_copies_of_a_gene_stay_apart_and_a_type_may_be_an_accession(tmp_path):
    exons = [
        (100, "+", "a"),
        (900, "+", "a"),
        (500, "+", "b"),
        (5_000_000, "+", "c"),
        (3000, "-", "d"),
    ]
    rows = (
        [1, "x", "exon", at, at + 50, ".", side, ".", f'gene_id "G"; transcript_id "{name}";']
        for at, side, name in exons
    )
    (tmp_path / "a.gtf").write_text(lines(rows, "\t"))
    assert sorted(read_genes(tmp_path / "a.gtf")["end"]) == [950, 3050, 5_000_050]
    (tmp_path / "a.gff3").write_text("1\tx\tSO:0000704\t5\t90\t.\t+\t.\tID=g;Name=ONE\n")
    assert read_genes(tmp_path / "a.gff3")["gene"].tolist() == ["ONE"]


def test_row_numbers_left_by_sorting_move_nobody():
    frame, samples = pd.DataFrame(DOSAGES)[::-1], pd.DataFrame({"population": IDS})
    assert Genotypes.from_dosages(frame, samples=samples).samples["population"].tolist() == IDS


def test_labelled_counts_and_sizes_are_matched_by_their_labels():
    counted = pd.DataFrame([[1, 2], [3, 4]], ["north", "east"], ["x", "y"])
    sizes = pd.Series({"east": 10, "north": 80})
    pools = Pools.from_counts(counted, 10 * counted.iloc[::-1, ::-1], pool_size=sizes)
    assert pools.depth.T.tolist() == [[10, 20], [30, 40]]
    assert pools.samples["pool_size"].tolist() == [80, 10]


def test_masked_likelihoods_mean_no_reads():
    values = np.ma.array(np.tile([0.8, 0.1, 0.1], (2, 1, 1)), mask=[[[1] * 3], [[0] * 3]])
    first, second = Likelihoods.from_array(values).likelihoods(np.arange(1))[0]
    assert np.ptp(first) == 0 < np.ptp(second)
