"""Population and coordinate tables, and filters."""

import pytest

from pcadapt_core import InputError, read
from tests.synthetic import vcf_text

RECORDS = [
    "chr1 1 . A C . . . GT 0/0 0/1 ./.",
    "chr1 2 . A C . . . GT ./. 0/1 ./.",
    "chrX 3 . A C . . . GT 0/0 0/1 1/1",
]


@pytest.fixture
def read_with(tmp_path):
    (tmp_path / "a.vcf").write_text(vcf_text(["007", "b", "NA"], RECORDS))

    def read_with(tables, **options):
        for name, content in tables.items():
            options[name] = tmp_path / f"{name}.txt"
            options[name].write_text(content)
        return read(tmp_path / "a.vcf", **options)

    return read_with


@pytest.mark.parametrize(
    "content",
    [
        "NA\tsouth\nb\tnorth\n007\tnorth\n",
        "Sample;Population\n\nB;north\n;\n007;north\nNA;south\nother;west\n",
        "north,007\nnorth,b\nsouth,NA\nsouth,NA\n",
        "f 007 north\nf b north\nf NA south\n",
        '"id" "sex" "POP"\n"1" "007" "f" "north"\n"2" "b" "m" "north"\n"3" "NA" "f" "south"\n',
        "Field notes 2024\nwho,where\n007 , north\nb,north\nNA,south\n",
    ],
)
def test_populations_are_joined_by_id(content, read_with):
    assert list(read_with({"pops": content}).samples["population"]) == ["north", "north", "south"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("north\nnorth\nsouth\n", "never by order"),
        ("7 x\nb x\nNA y\n", "no row for '007'"),
        ("007 x\nb x\nNA y\nb y\n", "line 4: 'b' has another population on line 2"),
        ("id,pop\n007,x\nb,\nNA,y\n", "line 3: 'b' has no population"),
        ("007 x\nb X\nNA y\n", "letter case"),
        ("007 x f\nb x m\nNA y f\n", "which column"),
        ("id,pop\n007,x,z\nb,x\nNA,y\n", "line 2: there are more columns"),
    ],
)
def test_an_ambiguous_table_is_refused(content, message, read_with):
    with pytest.raises(InputError, match=message):
        read_with({"pops": content})


def test_an_accent_is_the_same_however_it_is_composed(read_with):
    samples = read_with({"pops": "007 Caf\xe9\nb Cafe\u0301\nNA x\n"}).samples
    assert samples["population"].nunique() == 2


def test_the_population_column_can_be_named(read_with):
    table = {"pops": "id,pop,Region\n007,a,x\nb,b,x\nNA,c,y\n"}
    assert list(read_with(table, pop_column="region").samples["population"]) == ["x", "x", "y"]


@pytest.mark.parametrize(
    "coords",
    ["id;Lat;Long\nb;1,5;-2\nNA;3;4\n007;1,5;-2\n", "site,longitude,latitude\ny,4,3\nx,-2,1.5\n"],
)
def test_coordinates_come_by_individual_or_by_population(coords, read_with):
    samples = read_with({"pops": "007 x\nb x\nNA y\n", "coords": coords}).samples
    assert samples[["longitude", "latitude"]].to_numpy().tolist() == [[-2, 1.5], [-2, 1.5], [4, 3]]


@pytest.mark.parametrize(
    ("coords", "message"),
    [("1 2\n3 4\n5 6\n", "never by order"), ("007 1 2\nb 1 2\nNA 1 2\n", "needs a header")],
)
def test_coordinates_need_ids_and_headings(coords, message, read_with):
    with pytest.raises(InputError, match=message):
        read_with({"coords": coords})


def test_sample_filters(read_with):
    assert read_with({"keep": "NA\nb\n"}).dosages()[2].tolist() == [1, 2]
    removed = read_with({"remove": "b\ntypo\n"}, max_sample_missing=0.5)
    assert removed.source["removed_samples"] == ["b", "NA"]
    assert "'typo'" in removed.source["warnings"][0]


def test_snp_filters_keep_every_row(read_with):
    snps = read_with({}, max_missing=0.5, exclude_contigs=["X"]).snps
    assert list(snps["status"]) == ["ok", "high_missing", "excluded_contig"]
    assert list(read_with({}, contigs=["chrX"]).tested) == [2]
    with pytest.raises(InputError, match="no contig 'chr9'"):
        read_with({}, contigs=["chr9"])
