"""Reading on several threads, and by the compiled reader of .bim, changes nothing."""

import gzip

import pytest

from pcadapt_core import InputError, read
from pcadapt_core.data.disk.files import InMemory
from pcadapt_core.formats import text
from pcadapt_core.formats.genotypes import bcf, pgen, plink_tables
from pcadapt_core.formats.reading import read_input
from tests.formats.writers import bgzipped, to_bcf, write_pgen
from tests.synthetic import structured, write_bed, write_vcf

pytestmark = pytest.mark.usefixtures("either_route")

DOSAGES = structured()[0]


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(text, "_CHUNK", 5000)


def threaded(path):
    return read_input([path], {}, InMemory, threads=3)


@pytest.fixture
def vcf(tmp_path):
    return write_vcf(tmp_path / "a.vcf", DOSAGES).read_bytes()


@pytest.mark.parametrize("name", ["a.bcf", "a.pgen"])
def test_binary_files_in_many_batches_keep_their_order(tmp_path, monkeypatch, name):
    to_bcf(write_vcf(tmp_path / "a.vcf", DOSAGES))
    write_pgen(tmp_path / "a.pgen", DOSAGES)
    whole = read(tmp_path / name)
    for reader in (bcf, pgen):
        monkeypatch.setattr(reader, "BATCH_CALLS", 3000)
    batched = threaded(tmp_path / name)
    assert batched.snps.equals(whole.snps)
    assert (batched.dosages().T == DOSAGES).all()


def test_a_pvar_with_a_long_header_and_odd_lines_reads_as_a_plain_one(tmp_path):
    write_pgen(path := tmp_path / "a.pgen", DOSAGES)
    plain, lines = read(path).snps, (pvar := path.with_suffix(".pvar")).read_text().splitlines()
    lines[300] += "\tone more"
    lines[500] = "\n" + lines[500].replace("\t", "  ")
    pvar.write_text("##contig=<ID=unplaced>\n" * 700 + "\n".join(lines))
    assert threaded(path).snps.equals(plain)
    pvar.write_text(pvar.read_text().replace(lines[600], "chr1\t5"))
    with pytest.raises(InputError, match="line 1302: there are 2 fields"):
        threaded(path)


def test_an_empty_field_and_a_space_shift_no_column_of_a_pvar(tmp_path):
    write_pgen(path := tmp_path / "a.pgen", DOSAGES[:, :1])
    path.with_suffix(".pvar").write_text("#CHROM\tPOS\tID\tREF\tALT\tINFO\n1\t5\t\tT\tG\tx=a b\n")
    assert read(path).snps.loc[0, ["counted", "other"]].tolist() == ["G", "T"]


def test_bgzip_that_goes_on_as_plain_gzip_is_read_whole(tmp_path, vcf):
    path, half = tmp_path / "a.vcf.gz", len(vcf) // 2
    path.write_bytes(bgzipped(vcf[:half], 900) + gzip.compress(vcf[half:]) + bgzipped(b""))
    assert (threaded(path).dosages().T == DOSAGES).all()


@pytest.mark.parametrize("damage", ["cut", "no end", "changed", "size"])
def test_damaged_bgzip_is_refused(tmp_path, vcf, damage):
    data, path = bytearray(bgzipped(vcf, 9000)), tmp_path / "a.vcf.gz"
    if damage == "changed":
        data[len(data) // 2] ^= 0x55
    elif damage == "size":
        data[16] ^= 4
    else:
        del data[-28 if damage == "no end" else len(data) // 2 :]
    path.write_bytes(data)
    with pytest.raises(InputError, match="truncated or damaged"):
        threaded(path)


def test_the_first_of_several_faults_is_named(tmp_path, vcf):
    lines = vcf.split(b"\n")
    for number in (300, 320):
        lines[number - 1] = lines[number - 1].replace(b"0/1", b"0/x")
    (tmp_path / "a.vcf").write_bytes(b"\n".join(lines))
    with pytest.raises(InputError, match="line 300"):
        threaded(tmp_path / "a.vcf")


@pytest.mark.parametrize(
    "line",
    [
        "chr9 spaced 0 7 A G",
        "chr1\twith space\t0\t7\tA\tG",
        "chr1\tgr\xfcn\t0\t7\tA\tG",
        "chr1\tx\t0\t-7\tA\tG",
        "chr1\tx\t0\t1e+05\tA\tG",
        "chr1  x 0 7 ACGT G ",
        "\n# a comment\nchr1\tx\t0\t7\tA\tG",
    ],
)
def test_a_long_bim_reads_as_a_short_one(tmp_path, monkeypatch, line):
    bed = write_bed(tmp_path / "a.bed", DOSAGES)
    lines = (bim := bed.with_suffix(".bim")).read_text().splitlines()
    bim.write_text("\n".join([*lines[:500], line, *lines[501:]]), encoding="utf-8")
    plain = read(bed)
    monkeypatch.setattr(plink_tables, "_LONG_BIM", 0)
    assert threaded(bed).snps.equals(plain.snps)
