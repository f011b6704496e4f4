import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcadapt_core import InputError, read
from pcadapt_core.formats import text
from tests.formats.writers import to_bcf
from tests.synthetic import vcf_text

pytestmark = pytest.mark.usefixtures("either_route")


def vcf(folder, *records):
    (folder / "a.vcf").write_text(vcf_text("abc", records))
    return folder / "a.vcf"


CALLS = st.builds(
    str.join, st.sampled_from("/|"), st.lists(st.sampled_from("012."), min_size=1, max_size=4)
)


@given(st.lists(st.lists(CALLS, min_size=3, max_size=3), min_size=1, max_size=4))
def test_any_calls_are_read_as_htslib_reads_them(tmp_path_factory, rows):
    records = [f"chr1 {i} . A C,T . . . GT {' '.join(row)}" for i, row in enumerate(rows, start=1)]
    path = vcf(tmp_path_factory.mktemp("vcf"), *records)
    ours, theirs = (read(file, multiallelic="merge") for file in (path, to_bcf(path)))
    assert (ours.ploidy, ours.source["counts"]) == (theirs.ploidy, theirs.source["counts"])
    np.testing.assert_array_equal(ours.dosages(), theirs.dosages())


def test_only_gt_is_read_and_ids_need_not_be_unique(tmp_path):
    genotypes = read(
        vcf(
            tmp_path,
            "locus_1 5 . A C . . x=y GT:DP:CATG 0|1:1.5:0,0 1/1 ./.:abc",
            "locus_1 5 . A C . . . DP:GT 3:0/0 4 5:1/0",
            "scaffold|7 9 x A . . . . GT 0/0 . 0/0",
            "7 1 x A C . . . DP 1 2 3",
        )
    )
    assert genotypes.dosages().tolist() == [[1, 2, -1], [0, -1, 1], [0, -1, 0], [-1, -1, -1]]
    assert list(genotypes.snps["status"]) == ["ok", "ok", "ok", "no_genotypes"]
    assert (genotypes.ploidy, genotypes.snps["chrom"][2]) == (2, "scaffold|7")


def test_the_policies_are_counted(tmp_path):
    path = vcf(tmp_path, "1 1 . A C,T . PASS . GT 1/2 0/2 0/.", "1 2 . A C . low . GT 0/1 0/0 0/0")
    assert list(read(path).snps["status"]) == ["multiallelic", "ok"]
    merged = read(path, multiallelic="merge", pass_only=True)
    assert list(merged.snps["status"]) == ["ok", "failed_filter"]
    assert merged.dosages()[0].tolist() == [2, 1, -1]
    assert merged.source["counts"] == {
        "multiallelic_sites": 1,
        "sites_not_pass": 1,
        "half_missing_calls": 1,
    }


@pytest.mark.parametrize(
    ("calls", "ploidy", "dosages"),
    [
        (["0 1 .", "1 1 0"], 1, [[0, 1, -1], [1, 1, 0]]),
        (["1 0/1 .", "1 0 1"], 2, [[2, 1, -1], [2, 0, 2]]),
        ([". 0/1 1/1", "0/1/1/1 0/0/0/1 ./././."], 4, [[-1, 2, 4], [3, 1, -1]]),
    ],
)
def test_ploidy_is_read_from_the_calls(calls, ploidy, dosages, tmp_path, monkeypatch):
    monkeypatch.setattr(text, "_CHUNK", 16)
    genotypes = read(
        vcf(tmp_path, *(f"1 {n} . A C . . . GT {row}" for n, row in enumerate(calls, 1)))
    )
    assert (genotypes.ploidy, genotypes.dosages().tolist()) == (ploidy, dosages)
    assert len(genotypes.source["warnings"]) == (ploidy > 1)


@pytest.mark.parametrize(
    ("record", "message"),
    [
        ("1 2 . A C . . . GT 0/0 0/1", "11 columns, but the header has 12"),
        ("1 2 . A C . . . GT 0/0 0/1 0/0 0/0", "13 columns"),
        ("1 2 . A", "4 columns"),
        ("1 2 . A C . . . GT 0/0 A/C 0/0", "'A/C' of 'b' is not a genotype"),
        ("1 2 . A C . . . GT 0/0 01-Jan 0/0", "'01-Jan' of 'b' is not a genotype"),
        ("1 2 . A C . . . GT 0/0 0/ 0/0", "'0/' of 'b' is not a genotype"),
        ("1 2 . A C . . . GT 0/0 0/0 0/2", "ALT \\(C\\) does not list"),
        ("1 two . A C . . . GT 0/0 0/0 0/1", "position 'two'"),
        ("##fileformat=VCFv4.2", "header line"),
    ],
)
def test_a_bad_record_is_refused_with_its_line(record, message, tmp_path):
    with pytest.raises(InputError, match=f"a.vcf, line 9: .*{message}"):
        read(vcf(tmp_path, "1 1 . A C . . . GT 0/0 0/1 1/1", record))


def test_a_cut_anywhere_in_the_last_record_is_noticed(tmp_path):
    path = vcf(tmp_path, "1 1 . A C . . . GT 0/0 0/1 1/1", "1 2 . A C . . . GT 0/0 0/1 1/1")
    whole = path.read_bytes()
    for lost in range(2, 31):
        path.write_bytes(whole[:-lost])
        with pytest.raises(InputError, match="line 9"):
            read(path)
