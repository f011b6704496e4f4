"""Files of pools and of population counts."""

import gzip

import numpy as np
import pytest

from pcadapt_core import InputError, Pools, read
from tests import sequenced
from tests.sequenced import write_lines
from tests.synthetic import structured

COUNTED, TOTAL = sequenced.pooled(*structured(n_snps=60, planted=0), depth=40)
NAMES = ["north", "mid", "south"]


def pool_vcf(path, keys, spelling):
    cells = [
        [spelling.format(ref=n - a, alt=a, depth=n) for a, n in zip(x, y, strict=True)]
        for x, y in zip(COUNTED.T, TOTAL.T, strict=True)
    ]
    return sequenced.write_vcf(path, keys, cells, NAMES)


WRITERS = {
    "a.sync": lambda path: sequenced.write_sync(path, COUNTED, TOTAL),
    "named.txt": lambda path: sequenced.write_sync(path, COUNTED, TOTAL, NAMES),
    "gatk.vcf": lambda path: pool_vcf(path, "GT:AD:DP", "0/1:{ref},{alt}:{depth}"),
    "freebayes.vcf": lambda path: pool_vcf(path, "DP:AO:RO", "{depth}:{alt}:{ref}"),
    "varscan.vcf": lambda path: pool_vcf(path, "GT:FREQ:RD:AD", "0/1:1,5%:{ref}:{alt}"),
    "reads.geno": lambda path: sequenced.write_baypass(path, COUNTED, TOTAL),
}


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_gives_the_reads(name, tmp_path):
    pools = read(WRITERS[name](tmp_path / name), pool_size=25)
    assert (pools.kind, pools.measure) == ("pools", "reads")
    np.testing.assert_array_equal(pools.counted, COUNTED.T)
    np.testing.assert_array_equal(pools.depth, TOTAL.T)
    np.testing.assert_allclose(1 / pools.estimates(slice(None)).size, 0.02 + 0.98 / TOTAL.T, 1e-5)
    if name != "reads.geno":
        assert pools.snps.loc[31, ["chrom", "pos", "counted", "other"]].tolist() == [
            "chr2",
            32000,
            "G",
            "A",
        ]


@pytest.mark.parametrize("write", [sequenced.write_baypass, sequenced.write_bayescan])
def test_counts_without_a_pool_size_are_alleles(write, tmp_path):
    snps = write_lines(tmp_path / "snps.tsv", [["pos", "chr"], *([i + 1, "X1"] for i in range(60))])
    ids = write_lines(tmp_path / "ids", [[name, "a long name"] for name in NAMES])
    pools = read(write(tmp_path / "a.txt", COUNTED, TOTAL), snp_table=snps, sample_ids=ids)
    np.testing.assert_array_equal(pools.estimates(slice(None)).size, TOTAL.T)
    np.testing.assert_array_equal(pools.counted, COUNTED.T)
    assert pools.samples["population"].tolist() == NAMES
    assert pools.snps["pos"].tolist() == list(range(1, 61))


@pytest.mark.parametrize("layout", ["pools by SNPs", "SNPs by pools", "named", "named pools"])
def test_frequencies_are_as_sure_as_the_pool_is_large(layout, tmp_path):
    values = (COUNTED / TOTAL).round(4)
    rows = {
        "pools by SNPs": values,
        "SNPs by pools": values.T,
        "named": [["snp", *NAMES], *([f"s{i}", *row] for i, row in enumerate(values.T))],
        "named pools": [
            ["pool", *range(60)],
            *([n, *v] for n, v in zip(NAMES, values, strict=True)),
        ],
    }[layout]
    path = write_lines(tmp_path / "a.tsv", rows)
    frequency, size, _ = read(path, pool_size=25).estimates(slice(None))
    np.testing.assert_allclose(frequency, values.T, atol=2e-5)
    np.testing.assert_allclose(size, 50, rtol=1e-3)
    with pytest.raises(InputError, match=r"line \d.*--pool-size"):
        read(path)


def test_a_sync_file_keeps_every_site_and_gives_each_a_reason(tmp_path):
    rows = {
        "ok": "T 10:5:0:0:9:0 3:12:1:0:0:0",
        "ok ": "n 0:0:9:1:0:0 0:0:9:6:0:1",
        "multiallelic": "A 10:5:4:0:0:0 3:12:0:0:0:0",
        "multiallelic ": "A 10:5:0:0:0:4 3:12:0:0:0:0",
        "low_depth": "A 10:5:0:0:0:0 1:2:0:0:0:0",
        "low_depth ": "A 10:5:0:0:0:0 .:.:.:.:.:.",
        "low_minor_count": "A 10:1:0:0:0:0 13:1:0:0:0:0",
        "high_depth": "A 100000:50000:0:0:0:0 3:12:0:0:0:0",
    }
    path = write_lines(tmp_path / "a.sync", [["c", 7, *row.split()] for row in rows.values()])
    pools = read(path, pool_size=10, max_depth=100)
    assert pools.snps["status"].tolist() == [status.strip() for status in rows]
    assert pools.snps[["counted", "other"]][:2].to_numpy().tolist() == [["A", "T"], ["G", "C"]]
    assert pools.depth[0].tolist() == [15, 15]
    assert pools.counted[-1, 0] / pools.depth[-1, 0] == pytest.approx(1 / 3)
    lenient = read(path, pool_size=10, min_depth=3, min_count=2).snps["status"]
    assert lenient[[4, 6, 7]].tolist() == ["ok"] * 3


def test_an_error_of_sequencing_in_alt_is_no_third_allele(tmp_path):
    cells = [["20,1,9,0", "10,0,30,0"], ["20,9,9,0", "10,0,30,0"], ["20,0,9,0", "."]]
    pools = read(sequenced.write_vcf(tmp_path / "a.vcf", "AD", cells, alt="C,T,<*>"), pool_size=9)
    assert pools.snps["status"].tolist() == ["ok", "multiallelic", "low_depth"]
    assert (pools.snps["counted"][0], pools.counted[0].tolist()) == ("T", [9, 30])


@pytest.mark.parametrize(
    "table",
    [
        "pool,size\nsouth,30\nnorth,10\nmid,20\nspare,NA\n",
        "South\t30\nnorth\t10\nmid\t20\n",
        "Sizes of 2020\nlat;Pool size;name\n1;10;north\n2;20,0;mid\n3;30;south\n",
        '"pool" "n_individuals"\n"1" "north" 10\n"2" "mid" 20\n"3" "south" 30\n',
        "pop,haploid_size\nnorth,20\nmid,40\nsouth,60\n",
        "10\n20\n30\n",
        "10 20 30\n",
    ],
)
def test_pool_sizes_come_as_a_table(table, tmp_path):
    (sizes := tmp_path / "sizes.txt").write_text(table)
    pools = read(WRITERS["named.txt"](tmp_path / "a"), pool_size=sizes)
    assert pools.chromosomes.tolist() == [20, 40, 60]


def test_pool_sizes_in_other_forms(tmp_path):
    path, sizes = WRITERS["a.sync"](tmp_path / "a.sync"), tmp_path / "sizes"
    for given in ([10, 20, 30], np.array([10, 20, 30]), "10,20,30", {3: 30, 1: 10, 2: 20}):
        assert read(path, pool_size=given, ploidy=4).chromosomes.tolist() == [40, 80, 120]
    sizes.write_text("b 10\na 20\nc 30\n")
    pools = read(path, pool_size=sizes, remove=write_lines(tmp_path / "out", [["a"]]))
    assert pools.samples[["id", "pool_size"]].to_numpy().tolist() == [["b", 10], ["c", 30]]
    sizes.write_text("20 40 60\n")
    baypass = read(WRITERS["reads.geno"](tmp_path / "a.geno"), pool_size=sizes)
    assert baypass.chromosomes.tolist() == [20, 40, 60], "BayPass counts chromosomes"


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (None, r"line 2: there are 3 pools, and their sizes are missing.*--pool-size"),
        ("pool,size\nnorth,10\nmid,\nsouth,30\n", "line 3: a pool's size is missing"),
        ("north 10\nmid 20\n", "line 2: the table ends without a size for 'south'"),
        ("north 10\nmid 0\nsouth 3\n", "line 2: the size '0' is not"),
        ("north 10\nmid 5\nmid 6\nsouth 3\n", "line 3: 'mid' is listed twice"),
        ("pool coverage\nnorth 9\nmid 9\nsouth 9\n", "line 1: .*a column named size"),
        ("10 20\n", "line 1: there are 2 sizes for 3 pools"),
    ],
)
def test_a_missing_pool_size_is_refused_with_its_line(table, message, tmp_path):
    options = {}
    if table:
        options["pool_size"] = tmp_path / "sizes.csv"
        options["pool_size"].write_text(table)
    with pytest.raises(InputError, match=message):
        read(WRITERS["named.txt"](tmp_path / "a"), **options)


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("fault", ["cut", "cut archive", "short", "long", "word", "negative"])
def test_a_damaged_file_is_refused_with_its_line(name, fault, tmp_path):
    path = WRITERS[name](tmp_path / name)
    lines, divider = path.read_bytes().split(b"\n"), b" " if "geno" in name else b"\t"
    start, _, last = lines[19].rpartition(divider)
    spoilt = {"word": b"x", "negative": b"-7"}.get(fault, b"")
    lines[19] = {"long": lines[19] + divider + last, "short": start, "cut": start[:-1]}.get(
        fault,
        start
        + divider
        + last.translate(bytes.maketrans(b"0123456789", b"#" * 10))
        .replace(b"##", b"#")
        .replace(b"#", spoilt),
    )
    path.write_bytes(b"\n".join(lines[:20] if fault == "cut" else lines))
    if fault == "cut archive":
        path.write_bytes(gzip.compress(WRITERS[name](path).read_bytes())[:-30])
    stated = "baypass" if "geno" in name else "vcf" if "vcf" in name else "sync"
    with pytest.raises(InputError, match=r"line \d+.*truncated" if "cut" in fault else "line 20: "):
        read(path, pool_size=25, format=stated)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda lines: lines[:100], "line 100: the file ends before locus 34 of population 2"),
        (lambda lines: [*lines[:9], *lines[10:]], "line 10: expected locus 5 of population 1"),
        (lambda lines: [*lines[:9], "5 40 2 30 9"], "line 10: the counts add up to 39"),
        (lambda lines: [*lines[:9], "5 40 2 40"], "line 10: there are 4 columns instead of 5"),
    ],
)
def test_a_damaged_bayescan_file_is_refused_with_its_line(change, message, tmp_path):
    path = sequenced.write_bayescan(tmp_path / "a.txt", COUNTED, TOTAL)
    path.write_text("\n".join(change(path.read_text().splitlines())))
    with pytest.raises(InputError, match=message):
        read(path)


def test_files_of_several_contigs_are_joined_by_the_names_of_the_pools(tmp_path):
    first = sequenced.write_sync(tmp_path / "a.sync", COUNTED, TOTAL, NAMES)
    second = sequenced.write_sync(tmp_path / "b.sync", COUNTED[::-1], TOTAL[::-1], NAMES[::-1])
    pools = read([first, second], pool_size=25)
    np.testing.assert_array_equal(pools.counted[60:], COUNTED.T)
    assert set(pools.snps["status"][60:]) == {"duplicate"}


def test_options_that_do_not_apply_are_refused(tmp_path):
    path = WRITERS["gatk.vcf"](tmp_path / "a.vcf")
    for options in ({"min_depth": 5}, {"pool_size": 9, "field": "PL"}, {"pool_size": 0}):
        with pytest.raises(InputError, match=r"applies to pools|not with --field|pool_size must"):
            read(path, **options)
    with pytest.raises(InputError, match="pool 1 has 5 of 4 at SNP 2"):
        Pools.from_counts([[1, 5]], [[4, 4]], pool_size=3)
