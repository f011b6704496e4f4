"""The same genotypes in every format, and in every way that people save them."""

import gzip

import numpy as np
import pandas as pd
import pytest
from bed_reader import open_bed

from pcadapt_core import InputError, read, scan
from pcadapt_core.formats import text
from pcadapt_core.formats.genotypes import plink
from tests import synthetic
from tests.formats import writers

DOSAGES = synthetic.with_gaps(synthetic.structured(sizes=(7, 7, 7), n_snps=90, planted=3)[0], 0.05)
IDS, SNPS = synthetic.sample_ids(21), synthetic.snp_frame(90)


def write(name, folder):
    return writers.write(name, folder, DOSAGES)


EVERY = list(writers.WRITERS)
TEXT = [name for name in EVERY if name != "a.bcf"]
UNPLACED = (
    ".raw",
    "samples.csv",
    "a.geno",
    ".pcadapt",
    ".lfmm",
    ".gen",
    "genepop.txt",
    ".str",
    ".stru",
)


@pytest.mark.parametrize("name", EVERY)
def test_every_format_gives_the_same_calls_and_scores_whichever_allele_it_counts(name, tmp_path):
    genotypes, placed = read(write(name, tmp_path)), not name.endswith(UNPLACED)
    # The formats that number their alleles have 0 or 1 for A.
    counts_a = genotypes.snps["counted"].isin(["A", "0", "1"]).to_numpy()
    flipped = counts_a[:, None] & (DOSAGES.T >= 0)
    np.testing.assert_array_equal(genotypes.dosages(), np.where(flipped, 2 - DOSAGES.T, DOSAGES.T))
    assert (genotypes.placed.all(), genotypes.source["warnings"]) == (placed, [])
    expected = synthetic.container(DOSAGES, placed=placed)
    # As in R, mahalanobis depends on the counted allele.
    for method in (
        ("factor", "stabilized") if flipped.any() else ("factor", "stabilized", "mahalanobis")
    ):
        found, wanted = (scan(g, method, K=2).snps["score"] for g in (genotypes, expected))
        pd.testing.assert_series_equal(found, wanted, check_exact=True)


SAVINGS = {
    "bom": lambda text: b"\xef\xbb\xbf" + text.encode(),
    "utf16": lambda text: text.encode("utf-16"),
    "utf16_unmarked": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode(),
    "old_mac": lambda text: text.replace("\n", "\r").encode(),
    "blank_rows": lambda text: ("\n" + text.replace("\n", "\n \n", 9) + "\n\n").encode(),
    "no_final_newline": lambda text: text[:-1].encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", TEXT)
def test_the_way_a_file_was_saved_changes_nothing(name, saving, tmp_path, monkeypatch):
    clean = read(path := write(name, tmp_path))
    for file in tmp_path.iterdir():
        if file.suffix not in writers.BINARY_SUFFIXES:
            file.write_bytes(SAVINGS[saving](file.read_text()))
    monkeypatch.setattr(text, "_CHUNK", 101)
    messy = read(path)
    np.testing.assert_array_equal(messy.calls, clean.calls)
    pd.testing.assert_frame_equal(messy.snps, clean.snps)
    pd.testing.assert_frame_equal(messy.samples, clean.samples)


@pytest.mark.parametrize(
    "content",
    [
        "SNP;a;b;c\nx;0;1,0;na\n;;;\ny;2;;1\n",
        'My genotypes\n"snp" , "a" , "b" , "c"\n"x" , 0 , 1.0 , NA\n"y" , 2 , . , 1\n',
        "sep=,\nsnp,a,b,c,\nx,0,1,9,\ny,2,-1,1,\n",
        '"","snp","a","b","c"\n"1","x",0,1,NA\n# batch 2\n"2","y",2,NA,1\n',
        "snp,ref,alt,a,b,c\nx,A,C,0,1,9,\ny,G,T,2,9,1,\n",
        "Individual x y\na 0 2\nb 1 NA\nc NA 1\n",
    ],
)
def test_tables_as_spreadsheets_save_them(content, tmp_path):
    (path := tmp_path / "A.CSV").write_text(content)
    genotypes = read(path)
    assert genotypes.dosages().tolist() == [[0, 1, -1], [2, -1, 1]]
    assert (list(genotypes.snps["id"]), list(genotypes.samples["id"])) == (
        ["x", "y"],
        ["a", "b", "c"],
    )


def test_a_tables_orientation_is_never_guessed(tmp_path):
    (path := tmp_path / "a.csv").write_text("a,b,c\nx,0,1,2\ny,2,1,0\n")
    with pytest.raises(InputError, match="--rows snps or --rows samples"):
        read(path)
    assert (read(path, rows="snps").n_samples, read(path, rows="samples").n_samples) == (3, 2)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.pcadapt", "0 1 2\n0 3 1\n", "line 2: column 2 holds '3'.*--ploidy"),
        ("a.lfmm", "0 1 2\n0 1 ?\n", "line 2: column 3 holds '\\?'"),
        ("a.geno", "012\n\n01\n", "line 3: there are 2 columns instead of 3"),
        ("a.csv", "snp,a,b\nx,0,0.5\n", "line 2: column 3 holds '0.5'"),
        ("a.csv", "snp,a,a\nx,0,1\n", "more than one individual has the id 'a'"),
        ("a.csv", "0,1,1\n1,0,2\n", "expected names"),
        ("a.csv", "snp,a,b\n", "no genotypes"),
        ("a.csv", "snp,a,b\nx\udce9,0,1\n", "line 2: the byte 0xE9 is not UTF-8"),
        ("a.csv", "PK\x03\x04\0\0\0sheet", "workbook"),
        ("a.geno", "", "empty"),
        ("a.txt", "012\n", "--format"),
    ],
)
def test_a_bad_matrix_is_refused_with_its_place(name, content, message, tmp_path):
    (tmp_path / name).write_text(content, errors="surrogateescape")
    with pytest.raises(InputError, match=message):
        read(tmp_path / name)


def test_ploidy_of_a_matrix_is_inferred_up_to_two_and_stated_beyond(tmp_path):
    (path := tmp_path / "a.lfmm").write_text("0 1 9\n1 1 0\n")
    assert (read(path).ploidy, read(path, ploidy=2).ploidy) == (1, 2)
    path.write_text("0 4 9\n3 1 0\n")
    assert read(path, ploidy=4).dosages().T.tolist() == [[0, 4, -1], [3, 1, 0]]


@pytest.mark.parametrize(
    "name", [name for name in EVERY if not name.endswith((".geno", ".pcadapt"))]
)
@pytest.mark.parametrize("compressed", [False, True])
def test_a_truncated_file_is_refused_by_name(name, compressed, tmp_path):
    path = write(name, tmp_path)
    content = (
        gzip.compress(path.read_bytes())
        if compressed and path.suffix not in writers.BINARY_SUFFIXES
        else path.read_bytes()
    )
    path.write_bytes(content[:-28])
    with pytest.raises(InputError, match=name):
        read(path)


def test_a_bed_file_must_fit_its_fam_and_bim(tmp_path):
    dosages = synthetic.structured(sizes=(12, 12))[0]
    path = synthetic.write_bed(tmp_path / "a.bed", dosages)
    fam = path.with_suffix(".fam").read_text().splitlines(keepends=True)
    for kept, message in ((23, "more individuals"), (20, "do not belong together")):
        path.with_suffix(".fam").write_text("".join(fam[:kept]))
        with pytest.raises(InputError, match=message):
            read(path)
    path.with_suffix(".bim").unlink()
    with pytest.raises(InputError, match=r"needs a\.bim"):
        read(path)


def test_our_bed_files_are_read_by_bed_reader(tmp_path):
    plink.write_bed(synthetic.container(DOSAGES, placed=True), tmp_path / "a.b")
    with open_bed(tmp_path / "a.b.bed") as bed:
        np.testing.assert_array_equal(np.nan_to_num(bed.read(), nan=-1), DOSAGES)
        assert (list(bed.iid), list(bed.sid)) == (IDS, list(SNPS["id"]))


def test_a_ped_file_has_a_policy_for_odd_calls(tmp_path):
    (tmp_path / "a.map").write_text("1 x 5\n1 y 1e+05\n")
    (tmp_path / "a.ped").write_text(
        "f 1 0 0 0 0 A A A C\ng 1 0 0 0 0 a g A T\nh 1 0 0 0 0 A 0 A A\n"
    )
    genotypes = read(tmp_path / "a.ped")
    assert list(genotypes.samples["id"]) == ["f_1", "g_1", "h_1"]
    assert genotypes.dosages()[0].tolist() == [0, 1, -1]
    assert genotypes.snps[["pos", "status"]].to_numpy().tolist() == [
        [5, "ok"],
        [100_000, "multiallelic"],
    ]


def test_files_per_chromosome_are_joined_by_sample_id(tmp_path):
    first = synthetic.write_vcf(tmp_path / "1.vcf", DOSAGES[:, :45], snps=SNPS[:45])
    second = synthetic.write_vcf(
        tmp_path / "2.vcf", DOSAGES[::-1, 45:], ids=IDS[::-1], snps=SNPS[45:]
    )
    joined = read([first, second])
    np.testing.assert_array_equal(joined.dosages(), DOSAGES.T)
    assert list(joined.snps["chrom"]) == list(SNPS["chrom"])
    with pytest.raises(InputError, match="more than once"):
        read([first, first])
    with pytest.raises(InputError, match="differ in their individuals: 'ind20'"):
        read([first, synthetic.write_vcf(second, DOSAGES[:20])])


@pytest.mark.parametrize("name", EVERY)
def test_a_job_beyond_the_memory_limit_is_refused_with_its_estimate(name, tmp_path):
    with pytest.raises(
        InputError, match=r"need about 0\.\d+ GB of memory, but the limit is 0\.10 GB"
    ):
        read(write(name, tmp_path), memory_gb=0.1)


def test_a_stream_is_refused_from_its_first_chunk(tmp_path, monkeypatch):
    (path := tmp_path / "a.vcf").write_text(
        synthetic.vcf_text("ab", ["1 1 . A C . . . GT 0 1"] * 10**5 + ["bad"])
    )
    monkeypatch.setattr(text, "_CHUNK", 1 << 17)
    with pytest.raises(InputError, match="GB of memory"):
        read(path, memory_gb=0.33)


def test_an_option_of_another_format_is_refused(tmp_path):
    with pytest.raises(InputError, match="ploidy does not apply to the format vcf"):
        read(write("a.vcf", tmp_path), ploidy=4)
