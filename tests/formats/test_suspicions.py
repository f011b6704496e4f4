"""Genotypes that are not what they seem."""

import numpy as np
import pandas as pd
import pytest

from pcadapt_core import InputError, read
from tests import synthetic
from tests.formats.writers import to_bcf, write

DOSAGES = synthetic.structured(sizes=(15, 15, 15), n_snps=300)[0]


def both(folder, *records):
    (path := folder / "a.vcf").write_text(synthetic.vcf_text("abcd", records))
    return path, to_bcf(path)


def as_table(folder, codes):
    pd.DataFrame(codes.T, columns=synthetic.sample_ids(len(codes))).to_csv(
        folder / "a.csv", index_label="snp"
    )
    return folder / "a.csv"


def test_a_reference_call_without_reads_is_missing(tmp_path):
    for path in both(tmp_path, "chr1 1 . A C . . . GT:DP 0/0:0 0/0:10 0/0:. 1/1:3"):
        genotypes = read(path)
        assert genotypes.dosages().tolist() == [[-1, 0, 0, 2]]
        assert genotypes.source["warnings"][0].startswith("1 calls in a.")
        assert read(path, zero_depth="keep").dosages().tolist() == [[0, 0, 0, 2]]


def test_the_depth_may_stand_anywhere_or_be_ad(tmp_path):
    records = [
        "1 1 . A C . . . DP:GT 0:0/0 1:0/0 2:0/1 3",
        "1 2 . A C . . . GT:GQ:AD 0/0:9:0,0 0/0:0:0,10 0/0 0/1:0:1,1",
    ]
    (path := tmp_path / "a.vcf").write_text(synthetic.vcf_text("abcd", records))
    assert read(path).dosages().tolist() == [[-1, 0, 1, -1], [-1, 0, 0, 1]]


def test_imputed_calls_without_reads_are_kept(tmp_path):
    for path in both(tmp_path, "chr1 1 . A C . . . GT:DP 0/0:0 0/1:0 0/0:4 1/1:3"):
        assert read(path).dosages().tolist() == [[0, 1, 0, 2]]
        assert "imputed" in read(path).source["warnings"][0]
        assert read(path, zero_depth="missing").dosages().tolist() == [[-1, 1, 0, 2]]


def test_alleles_that_are_no_bases_are_never_counted(tmp_path):
    calls = {
        "G,<NON_REF>": "0/0 0/0 1/1 1/1",
        "<*>,G": "0/0 0/2 2/2 2/2",
        "G,*": "0/0 0/1 2/2 1/2",
        "*": "0/0 0/0 1/1 1/1",
        ".": "0|0 0|1 0|0 0|0",
    }
    records = [f"chr1 {n} . A {a} . . . GT {c}" for n, (a, c) in enumerate(calls.items(), start=1)]
    for path in both(tmp_path, *records):
        snps = read(path).snps
        assert list(snps["status"]) == ["ok", "ok", "multiallelic", *["no_alt_allele"] * 2]
        assert list(snps["counted"][:3]) == ["G"] * 3
        merged = read(path, multiallelic="merge")
        assert merged.dosages(merged.tested).tolist() == [
            [0, 0, 2, 2],
            [0, 1, 2, 2],
            [0, 1, -1, -1],
        ]


@pytest.mark.parametrize(
    ("record", "message"),
    [("DP 1 2 3 4", "GT is absent"), ("GT" + f" {'/'.join('01' * 20)}" * 4, "ploidy 40.*pools")],
)
def test_a_vcf_without_individuals_calls_is_refused_as_such(record, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(both(tmp_path, f"chr1 1 . A C . . . {record}")[0])


@pytest.mark.parametrize("name", ["a.vcf", "a.bed", "a.ped"])
def test_a_merge_without_reference_calls_is_noticed(name, tmp_path):
    merged = read(write(name, tmp_path, np.where(DOSAGES == 0, -1, DOSAGES)))
    assert f"{(DOSAGES == 0).mean():.0%} of the calls are missing" in merged.source["warnings"][0]
    assert not read(write(name, tmp_path, synthetic.with_gaps(DOSAGES, 0.3))).source["warnings"]


@pytest.mark.parametrize(("coding", "codes"), [("dart", [0, 2, 1]), ("centred", [-1, 0, 1])])
def test_another_coding_is_refused_until_it_is_stated(coding, codes, tmp_path):
    path = as_table(tmp_path, np.array(codes)[DOSAGES])
    with pytest.raises(InputError, match=f"--coding {coding}"):
        read(path)
    np.testing.assert_array_equal(read(path, coding=coding).dosages().T, DOSAGES)
    assert read(path, coding="counts").n_snps == 300


@pytest.mark.parametrize("inbreeding", [0, 0.5, 0.95, 1])
@pytest.mark.parametrize("commonest", [0.05, 0.5, 0.95])
def test_true_counts_are_not_taken_for_darts(inbreeding, commonest, tmp_path):
    rng = np.random.default_rng(1)
    p, shape = rng.uniform(0.01, commonest, 300), (40, 300)
    is_inbred = rng.random(shape) < inbreeding
    dosages = np.where(is_inbred, 2 * rng.binomial(1, p, shape), rng.binomial(2, p, shape))
    assert not read(as_table(tmp_path, dosages)).source["warnings"]


def test_a_few_minus_ones_among_haploids_are_missing_with_a_warning(tmp_path):
    path = as_table(tmp_path, synthetic.with_gaps(DOSAGES // 2, 0.02))
    assert (read(path).ploidy, len(read(path).source["warnings"])) == (1, 1)
    assert not read(path, ploidy=1).source["warnings"]


def test_diploids_among_tetraploids_are_noticed(tmp_path):
    dosages = synthetic.structured(sizes=(15, 15, 15), n_snps=300, ploidy=4)[0]
    assert not read(as_table(tmp_path, dosages), ploidy=4).source["warnings"]
    assert (
        "No dosage exceeds 2" in read(as_table(tmp_path, DOSAGES), ploidy=4).source["warnings"][0]
    )
    dosages[:30] = DOSAGES[:30]
    (warning,) = read(as_table(tmp_path, dosages), ploidy=4).source["warnings"]
    assert warning.startswith("30 of 45 individuals never exceed dosage 2")


def test_a_site_that_is_read_twice_is_tested_once(tmp_path):
    whole, snps = write("a.vcf", tmp_path, DOSAGES), synthetic.snp_frame(300)
    part = synthetic.write_vcf(tmp_path / "b.vcf", DOSAGES[:, :50], snps=snps[:50])
    genotypes = read([whole, part])
    assert genotypes.snps["status"].value_counts().to_dict() == {"ok": 300, "duplicate": 50}
    assert genotypes.source["warnings"][0].startswith("50 records repeat")
    synthetic.write_vcf(part, DOSAGES[:, 50:100], snps=snps[:50])
    genotypes = read([whole, part])
    assert len(genotypes.tested) == 350
    assert "with other calls" in genotypes.source["warnings"][0]


@pytest.mark.parametrize(
    "content",
    [
        "sample,pop,rs1,rs2\na,1,0,1\nb,1,1,2\nc,2,2,0\n",
        '"","sample","rs1","sex","rs2","Population"\n"1","a",0,1,1,1\n"2","b",1,2,2,1\n'
        '"3","c",2,1,0,2\n',
        "snp,a,b,c\npop,1,1,2\nrs1,0,1,2\nrs2,1,2,0\n",
    ],
)
def test_a_population_in_a_table_is_no_snp(content, tmp_path):
    (path := tmp_path / "a.csv").write_text(content)
    genotypes = read(path)
    assert genotypes.dosages().tolist() == [[0, 1, 2], [1, 2, 0]]
    assert list(genotypes.snps["id"]) == ["rs1", "rs2"]
    assert genotypes.samples.to_dict("list") == {"id": list("abc"), "population": list("112")}


def test_dosages_are_no_ids(tmp_path):
    (path := tmp_path / "a.csv").write_text("rs1,rs2,rs3\n0,1,2\n1,1,0\n2,0,1\n")
    with pytest.raises(InputError, match="'rs1', holds dosages"):
        read(path, rows="samples")
