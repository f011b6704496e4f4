"""Files of dosages and of genotype likelihoods."""

import gzip

import numpy as np
import pgenlib
import pytest

from pcadapt_core import InputError, read
from tests import sequenced
from tests.sequenced import write_lines
from tests.synthetic import sample_ids, structured

CALLS, _ = structured(sizes=(4, 4), n_snps=40, planted=0)
LIKELIHOODS = sequenced.likelihoods_of(CALLS, depth=2)
DOSAGES = (LIKELIHOODS @ [0, 1, 2]).round(3).T
DOSAGES[3, 2] = -1


def spelt(missing):
    return [[missing if value < 0 else value for value in row] for row in DOSAGES]


def write_pgen(path, values):
    with pgenlib.PgenWriter(bytes(path), 8, variant_ct=40, dosage_present=True) as writer:
        for row in values:
            writer.append_dosages(np.where(row < 0, -9, row).astype(np.float32))
    sites = [[1, i + 1, f"s{i}", "A", "G"] for i in range(40)]
    write_lines(path.with_suffix(".pvar"), [["#CHROM", "POS", "ID", "REF", "ALT"], *sites])
    write_lines(path.with_suffix(".psam"), [["#IID"], *([name] for name in sample_ids(8))])
    return path


def by_snp(path, divider=",", decimal="."):
    rows = [
        [f"s{i}", *(str(v).replace(".", decimal) for v in r)] for i, r in enumerate(spelt("NA"))
    ]
    return write_lines(path, [["snp", *sample_ids(8)], *rows], divider)


DOSAGE_WRITERS = {
    "a.vcf": lambda path: sequenced.write_vcf(path, "DS", spelt(".")),
    "a.pgen": lambda path: write_pgen(path, DOSAGES),
    "a.csv": by_snp,
    "german.csv": lambda path: by_snp(path, ";", ","),
    "a.tsv": lambda path: write_lines(
        path,
        zip(["sample", *sample_ids(8)], *([i, *r] for i, r in enumerate(spelt(""))), strict=True),
    ),
}


@pytest.mark.parametrize("name", DOSAGE_WRITERS)
def test_every_format_gives_the_dosages(name, tmp_path):
    data = read(DOSAGE_WRITERS[name](tmp_path / name))
    assert (data.kind, data.samples["id"].tolist()) == ("dosages", sample_ids(8))
    np.testing.assert_allclose(data.dosages(), DOSAGES, atol=1e-4)


def test_calls_are_read_where_there_are_both_and_the_user_is_told(tmp_path):
    path = sequenced.write_vcf(tmp_path / "a.vcf", "GT:DS", [["0/1:0.8", "1/1:2", "./."]])
    calls = read(path)
    assert calls.dosages().tolist() == [[1, 2, -1]]
    assert "--field DS" in " ".join(calls.source["notes"])
    np.testing.assert_allclose(read(path, field="ds").dosages(), [[0.8, 2, -1]])
    assert read(write_pgen(tmp_path / "a.pgen", DOSAGES), field="GT").kind == "hard calls"
    assert read(write_pgen(tmp_path / "a.pgen", DOSAGES.round())).kind == "hard calls"


def test_a_dosage_beyond_the_ploidy_is_refused_with_its_line(tmp_path):
    vcf = sequenced.write_vcf(tmp_path / "a.vcf", "DS", [["0.5", "1"], ["0", "3.5"]])
    table = write_lines(tmp_path / "a.csv", [["snp", "a", "b"], ["x", 0.5, 1], ["y", 0, 3.5]], ",")
    for path, line in ((vcf, 4), (table, 3)):
        with pytest.raises(InputError, match=rf"line {line}: .*3\.5.*--ploidy"):
            read(path)
        assert read(path, ploidy=4).dosages().tolist() == [[0.5, 1], [0, 3.5]]


def likelihood_vcf(path, key):
    logs = np.log10(LIKELIHOODS / LIKELIHOODS.max(axis=2, keepdims=True)).swapaxes(0, 1)
    values = np.rint(-10 * logs).astype(int) if key == "PL" else logs - 70
    cells = [["./.:" + ",".join(map(str, cell)) for cell in row] for row in values]
    return sequenced.write_vcf(path, f"GT:{key}", cells)


@pytest.mark.parametrize("key", ["PL", "GL", None])
def test_every_format_gives_the_likelihoods(key, tmp_path):
    if key:
        data = read(likelihood_vcf(tmp_path / "a.vcf", key), field=key)
    else:
        data = read(sequenced.write_beagle(tmp_path / "a.txt", LIKELIHOODS))
    relative = (LIKELIHOODS / LIKELIHOODS.max(axis=2, keepdims=True)).swapaxes(0, 1)
    tolerance = 0.13 if key == "PL" else 0.065
    np.testing.assert_allclose(data.likelihoods(np.arange(40)), relative, tolerance, 2e-6)
    np.testing.assert_array_equal(data.dosages() < 0, relative.min(axis=2) == 1)
    assert data.samples["id"].tolist() == sample_ids(8)
    assert data.snps.loc[21, ["chrom", "pos", "counted"]].tolist() == ["chr2", 22000, "G"]


def test_the_likelihoods_of_the_one_base_are_picked_from_a_gvcf(tmp_path):
    cells = [["9,9,9,0,9,20", "."], ["0,9,9", "0,9,9,9,9,9"]]
    data = read(sequenced.write_vcf(tmp_path / "a.vcf", "PL", cells, alt="<*>,G"), field="PL")
    np.testing.assert_allclose(data.likelihoods([0])[0], [[10**-0.9, 1, 0.01], [1, 1, 1]], 1e-5)
    assert data.snps["status"].tolist() == ["ok", "not_diploid"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[: text.index("chr1_9000") + 40], "line 10: .*columns.*truncated"),
        (lambda text: text.replace("chr1_9000\t0", "chr1_9000\t0\t1"), "line 10: there are 28 col"),
        (
            lambda text: text.replace("chr1_9000\t0\t2\t", "x\t0\t2\t-1"),
            "line 10: column 4 holds -1",
        ),
        (
            lambda text: text.replace("chr1_9000\t0\t2\t", "x\t0\t2\tp"),
            "line 10: column 4 holds 'p",
        ),
        (lambda text: text.replace("\tind7", "", 1), "line 1: there are 26 columns"),
        (lambda text: text[: text.index("\n") + 1], "has no SNPs"),
    ],
)
def test_a_damaged_beagle_file_is_refused_with_its_line(change, message, tmp_path):
    path = sequenced.write_beagle(tmp_path / "a.beagle", LIKELIHOODS)
    path.write_text(change(path.read_text()))
    with pytest.raises(InputError, match=message):
        read(path)


def test_a_cut_archive_and_a_cut_number_are_refused(tmp_path):
    path = sequenced.write_beagle(tmp_path / "a.beagle", LIKELIHOODS)
    whole = path.read_bytes()
    path.write_bytes(gzip.compress(whole)[:-50])
    with pytest.raises(InputError, match=r"line (3\d|4[01]): the file is truncated"):
        read(path)
    path.write_bytes(whole[:-4])
    with pytest.raises(InputError, match=r"line 41: .*truncated"):
        read(path)
    path.write_bytes(whole[:-1])
    assert "may be truncated" in read(path).source["warnings"][0]


def test_a_vcf_without_the_field_says_so(tmp_path):
    path = likelihood_vcf(tmp_path / "a.vcf", "PL")
    for options, key in (({"field": "GL"}, "GL"), ({"pool_size": 5}, "read counts")):
        with pytest.raises(InputError, match=f"has no {key}"):
            read(path, **options)


def test_linear_values_under_gl_are_refused(tmp_path):
    path = sequenced.write_vcf(tmp_path / "a.vcf", "GL", [["0.7,0.3,0", "0,0,1"]])
    with pytest.raises(InputError, match=r"line 3: .*no logarithm"):
        read(path, field="GL")


def test_the_user_is_told_of_the_flags_that_may_be_wanted(tmp_path):
    path = sequenced.write_vcf(tmp_path / "a.vcf", "GT:AD:PL", [["0/1:1,1:9,0,9"] * 2])
    assert "--field PL. If the samples are pools, give --pool-size" in read(path).source["notes"][0]
    pops = write_lines(tmp_path / "pops", [["x", "A"], ["y", "B"]])
    with pytest.raises(InputError, match="--sample-ids"):
        read(sequenced.write_beagle(tmp_path / "a.beagle", LIKELIHOODS), pops=pops)
