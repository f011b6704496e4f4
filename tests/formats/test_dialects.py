"""What each format's own programs write, beyond the plain form."""

import gzip
import shutil
import subprocess

import numpy as np
import pgenlib
import pytest

from pcadapt_core import InputError, read
from pcadapt_core.formats import compression, text
from tests import synthetic
from tests.formats.writers import homes, write

DOSAGES = synthetic.with_gaps(synthetic.structured(sizes=(4, 4, 4), n_snps=30, planted=0)[0], 0.1)


@pytest.fixture
def read_text(tmp_path):
    def read_text(name, content, **options):
        (tmp_path / name).write_text(content)
        return read(tmp_path / name, **options)

    return read_text


@pytest.mark.parametrize(
    "name", ["a.pgen", "eigenstrat.geno", "a.gen", "genepop.txt", "a.str", "one_row.stru"]
)
def test_the_populations_of_a_format_are_used_unless_a_table_is_given(name, tmp_path):
    path = write(name, tmp_path, DOSAGES)
    genotypes = read(path)
    assert list(genotypes.samples["population"]) == homes(12)
    assert genotypes.source["notes"][-1].endswith(": pop1 4, pop2 4, pop3 4.")
    pops = synthetic.write_pops(tmp_path / "pops.tsv", [7] * 6 + [8] * 6)
    assert set(read(path, pops=pops).samples["population"]) == {"pop7", "pop8"}


@pytest.mark.skipif(not shutil.which("plink1.9"), reason="plink1.9 is not installed")
@pytest.mark.parametrize(
    ("recode", "suffix"),
    [
        (["A"], "raw"),
        (["A", "include-alt"], "raw"),
        (["compound-genotypes"], "ped"),
        (["structure"], "recode.strct_in"),
    ],
)
def test_what_plink_writes(recode, suffix, tmp_path):
    vcf = write("a.vcf", tmp_path, DOSAGES)
    command = ["plink1.9", "--vcf", vcf, "--recode", *recode, "--out", tmp_path / "p"]
    subprocess.run([*command, "--memory", "300"], check=True, capture_output=True)
    genotypes = read(tmp_path / f"p.{suffix}")
    assert list(genotypes.snps["id"]) == [f"rs{i}" for i in range(30)]
    for found, wanted in zip(genotypes.dosages(), DOSAGES.T, strict=True):
        assert found.tolist() in (wanted.tolist(), np.where(wanted < 0, -1, 2 - wanted).tolist())


def test_plinks_optional_columns_and_negative_positions(tmp_path):
    bed = synthetic.write_bed(tmp_path / "a.bed", np.array([[0, 1], [2, 1]]))
    bed.with_suffix(".fam").write_text("f a 0 0 0 -9 1.5\nf b 0 0 0 -9 2.5\n")
    bed.with_suffix(".bim").write_text("1 x -100 G A\n23 y 200 G A\n")
    assert list(read(bed).snps["status"]) == ["negative_position", "ok"]
    without_x = read(bed, exclude_contigs=["chrX"])
    assert without_x.snps["status"][1] == "excluded_contig"
    assert "chrX with 23" in without_x.source["notes"][0]
    bed.with_suffix(".bim").write_text("29 x 100 G A\n23 y 200 G A\n")
    with pytest.raises(InputError, match="no contig 'X'"):
        read(bed, exclude_contigs=["X"])


def test_a_pgen_with_three_alleles_and_a_compressed_pvar(tmp_path):
    with pgenlib.PgenWriter(
        bytes(tmp_path / "a.pgen"), 3, variant_ct=2, nonref_flags=False, allele_ct_limit=3
    ) as file:
        file.append_alleles(np.array([0, 2, 1, 2, -9, -9], np.int32), allele_ct=3)
        file.append_biallelic(np.array([0, 1, 2], np.int8))
    pvar = b"#CHROM\tPOS\tID\tREF\tALT\tFILTER\n1\t5\tx\tA\tC,T\t.\n1\t6\ty\tA\tC\tlow\n"
    (tmp_path / "a.pvar.zst").write_bytes(compression.zstd.compress(pvar))
    (tmp_path / "a.psam").write_text("#FID IID SEX\nf a 1\nf b 2\nf c NA\n")
    assert list(read(tmp_path / "a").snps["status"]) == ["multiallelic", "ok"]
    merged = read(tmp_path / "a.pvar.zst", multiallelic="merge", pass_only=True)
    assert merged.dosages().tolist() == [[1, 2, -1], [0, 1, 2]]
    assert list(merged.snps["status"]) == ["ok", "failed_filter"]
    (tmp_path / "a.psam").write_text("#IID\na\nb\n")
    with pytest.raises(InputError, match="does not belong with"):
        read(tmp_path / "a.pgen")


def test_eigenstrats_ignored_individuals_and_its_ind_as_a_table(tmp_path):
    path = write("eigenstrat.geno", tmp_path, DOSAGES)
    ind = path.with_suffix(".ind")
    assert list(read(path, sample_ids=ind, pops=ind).samples["population"]) == homes(12)
    ind.write_text(ind.read_text().replace("ind0 U pop1", "ind0 U Ignore"))
    assert read(path).source["removed_samples"] == ["ind0"]
    path.write_bytes(b"GENO 12 30 0 0\0\0\0")
    with pytest.raises(InputError, match="convertf"):
        read(path)


def test_genepop_with_repeated_names_haploids_and_a_third_allele(read_text):
    genotypes = read_text("a.gen", "\nx\ny\nPOP\nLake, 01 01\nLake, 02 03\npop\nSea, 01 02\n")
    assert genotypes.samples.to_dict("list") == {
        "id": ["Lake_1", "Lake_2", "Sea"],
        "population": ["Lake", "Lake", "Sea"],
    }
    assert (genotypes.ploidy, genotypes.dosages()[0].tolist()) == (1, [0, 1, 0])
    assert list(genotypes.snps["status"]) == ["ok", "multiallelic"]
    with pytest.raises(InputError, match="line 5: the call '101' has not 4 digits"):
        read_text("a.gen", "title\nx, y\nPOP\na, 0101 0102\nb, 0101 101\n")


TWO_ROWS = "a {0}1 0\na {0}2 0\nb {0}1 3\nb {0}1 0\nc {1}1 0\nc {1}1 0\nd {1}-9 3\nd {1}-9 3\n"


@pytest.mark.parametrize(
    ("content", "populations"),
    [
        (TWO_ROWS.format("\t\t\t\t", "\t\t\t\t"), None),
        (TWO_ROWS.format("7 ", "8 "), list("7788")),
        ("x y\n" + TWO_ROWS.format("N 1 0 ", "S 1 0 "), list("NNSS")),
        ("id pop x y\n" + TWO_ROWS.format("N ", "S "), list("NNSS")),
        ("a 7 1 2 0 0\nb 7 1 1 3 0\nc 8 1 1 0 0\nd 8 -9 -9 3 3\n", list("7788")),
        ("x_1 x_2 y_1 y_2\na 1 2 0 0\nb 1 1 3 0\nc 1 1 0 0\nd -9 -9 3 3\n", None),
    ],
)
def test_structures_layouts(read_text, content, populations):
    genotypes = read_text("a.str", content)
    assert genotypes.dosages().tolist() == [[1, 0, 0, -1], [0, 1, 0, 2]]
    assert genotypes.samples.to_dict("list").get("population") == populations


def test_a_structure_column_that_may_be_a_locus_is_not_guessed(read_text):
    content = "a 1 1 2\na 1 2 2\nb 2 1 1\nb 2 1 2\nc 1 2 1\nc 1 1 1\n"
    with pytest.raises(InputError, match=r"column 2 may be a locus.*--leading-columns"):
        read_text("a.str", content)
    assert [read_text("a.str", content, leading_columns=n).n_snps for n in (1, 2)] == [3, 2]


def test_hapmaps_indels_and_alleles_that_are_not_as_listed(read_text):
    rows = ["x +/- 1 1|++ -- 0", "y A/G 1 2|-- GG AN", "z A/G 1 3|CC CT TT", "w A/G 1 4|AA AG TT"]
    header = "rs# alleles chrom pos strand assembly# center protLSID assayLSID panel QCcode a b c"
    content = "\n".join([header, *rows]).replace("|", " + . . . . . . ").replace(" ", "\t")
    genotypes = read_text("a.txt", content)
    assert genotypes.dosages()[:3].tolist() == [[0, 2, 1], [-1, 2, -1], [0, 1, 2]]
    assert list(genotypes.snps["status"]) == ["ok", "ok", "ok", "multiallelic"]


def test_dart_rows_that_were_sorted_anew_are_refused(tmp_path):
    path = write("dart_two.csv", tmp_path, DOSAGES)
    stars, header, *rows = path.read_text().splitlines(keepends=True)
    for order in (rows[::2] + rows[1::2], rows[::-1], rows[:1] + rows[3:]):
        path.write_text("".join([stars, header, *order]))
        with pytest.raises(InputError, match="sorted anew"):
            read(path)


@pytest.mark.parametrize(("name", "end"), [("dart_two.csv", ",,"), ("a.hmp.txt", "\t")])
def test_a_delimiter_at_the_end_of_each_line_adds_nobody(name, end, tmp_path):
    path = write(name, tmp_path, DOSAGES)
    path.write_text(path.read_text().replace("\n", f"{end}\n"))
    np.testing.assert_array_equal(read(path).dosages().T, DOSAGES)


def test_a_wide_table_from_r_is_oriented_by_its_names(read_text):
    names = "".join(f',"rs{number:05}"' for number in range(14_000))
    genotypes = read_text("a.csv", f'""{names}\n"a"{",0,2" * 7000}\n"b"{",1,NA" * 7000}\n')
    assert (genotypes.n_samples, genotypes.n_snps) == (2, 14_000)
    assert "columns of a.csv were taken for SNPs" in genotypes.source["notes"][0]


def test_an_endless_line_is_refused_against_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "LONGEST_LINE", 2 << 20)
    (path := tmp_path / "a.geno.gz").write_bytes(gzip.compress(b"0\n" + b"0" * (4 << 20), 1))
    with pytest.raises(InputError, match="line 2: the line goes on beyond 2 MB"):
        read(path)
