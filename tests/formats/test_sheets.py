"""Tables of individuals in the spellings that people and programs give them."""

import csv
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcadapt_core import Genotypes, InputError, read
from pcadapt_core.formats.tables.samples import join_populations, read_id_list
from tests import synthetic

NUMBERS = list("123456")
NAMES = [f"ind{number}" for number in NUMBERS]


def people(ids):
    return Genotypes.from_dosages(np.zeros((len(ids), 1)), samples=pd.DataFrame({"id": ids}))


@pytest.fixture
def join(tmp_path):
    def join(content, ids=NAMES, *, id_column=None, pop_column=None, encoding="utf-8"):
        (path := tmp_path / "table.txt").write_bytes(content.encode(encoding))
        return join_populations(people(ids), path, id_column=id_column, pop_column=pop_column)

    return join


def table(header, row, order=(4, 1, 5, 2, 6, 3), footer=""):
    """Individuals 1 to 3 are of A, and the others of B. `n` numbers the rows."""
    rows = [row.format(n=n, i=i, pop="AB"[i > 3]) for n, i in enumerate(order, start=1)]
    return "\n".join([header, *rows, footer])


@pytest.mark.parametrize(
    ("content", "ids"),
    [
        (table('"","Individual_ID","population"', '"{n}",{i},"{pop}"'), NUMBERS),
        (table('"","tag","where"', '"{n}",{i},"{pop}"'), NUMBERS),
        (table('"sample" "pop"', '"{n}" {i} "{pop}"'), NUMBERS),
        (table("sample pop", "{n} {i} {pop}"), NUMBERS),
        (table("sample,age,pop,2019,1", "{i},{n},{pop},0,0"), NUMBERS),
        (table('"pop" "sex"', '"ind{i}" "{pop}" "F"'), NAMES),
        (table("sample,population,longitude,latitude", "ind{i},{pop},10.1,50.5,"), NAMES),
        (table("sample,population", "ind{i},{pop},F"), NAMES),
        (table("sample\tpopulation", "ind{i}\t{pop}\t"), NAMES),
        (table("FID IID CLST", "fam{n} ind{i} {pop}"), NAMES),
        (table("#FID\tIID\tSEX", "{pop}\tind{i}\t1"), NAMES),
        (table("", "ind{i} ind{i} {pop}"), NAMES),
        (table("", "f {i} {pop}"), [f"f_{number}" for number in NUMBERS]),
        (table("", "{pop} ind{i} 0 0 1 -9"), NAMES),
        (table("", "ind{i}\t{pop}\tnorth"), NAMES),
        (table("# my sample map", "ind{i} {pop}", footer="# A:2 B:2"), NAMES),
        (table("ind1 A", "ind{i}\t{pop}", order=(2, 3, 4, 5, 6)), NAMES),
        (table("sample,site,pop_name", "ind{i},lab{n},{pop}"), NAMES),
        (table("individual,ecotype,long,lat,rain", "ind{i},{pop},1,2,3"), NAMES),
        (table("sample,notes,population", 'ind{i},"fin\n\nclip","{pop}\n"'), NAMES),
        (table("sample,population,notes", "ind{i},{pop},fin; 2019"), NAMES),
        (table("Samples,,\n,,\nid,pop,notes", "ind{i},{pop},"), NAMES),
    ],
)
def test_the_tables_of_programs_and_people(join, content, ids):
    assert list(join(content, ids).samples["population"]) == list("AAABBB")


@pytest.mark.parametrize(
    ("content", "ids", "message"),
    [
        (table('"","sample","pop"', '"{n}",{i},"{pop}"', (4, 1, 5, 2, 6, 33)), NUMBERS, "for '3'"),
        (table('"","sample","pop"', '"{n}",x{i}y,"{pop}"'), NUMBERS, "no column of"),
        (table("", "{n},{i},{pop}"), NUMBERS, "columns 1 and 2 both hold ids.*--id-column"),
        (table("", "{n},{i},{pop}", (4, 1, 5, 2, 6, 33)), NUMBERS, "both hold ids"),
        (table("id,sample,pop", "{n},{i},{pop}"), NUMBERS, "'id' and 'sample' both hold ids"),
        (table("tag,population", "ind{i},{pop},F"), NAMES, "one cell more than the header"),
        (table("id,location,breed", "ind{i},s{n},{pop}"), NAMES, "differently.*--pop-column"),
        (table("", "ind{i},1.5,{n}.5"), NAMES, "cannot tell which column"),
        (table("ind1 North Sea", "ind{i} {pop}", (2, 3, 4, 5, 6)), NAMES, "Line 1 has 3 cells"),
        (table("id,pop", "{i},{pop}"), [f"00{n}" for n in NUMBERS], "drops leading zeros"),
        (table("id,pop", "X{i}.a,{pop}"), [f"{n}-a" for n in NUMBERS], "check.names"),
        (table('id,pop\nx,"A', "ind{i},{pop}"), NAMES, "line 2: a quote is opened and never"),
    ],
)
def test_a_table_with_two_readings_or_none_is_refused(join, content, ids, message):
    with pytest.raises(InputError, match=message):
        join(content, ids)


def test_columns_can_be_given_by_number(join):
    joined = join(table("", "{n},{i},x,{pop}"), NUMBERS, id_column="2", pop_column="4")
    assert list(joined.samples["population"]) == list("AAABBB")


def test_a_windows_code_page_is_read_and_the_guess_shown_where_it_matters(join):
    unused = join(table("id,pop,by", "ind{i},{pop},M\xfcller"), encoding="cp1252")
    used = join(table("id,pop", "ind{i},{pop}\u0160\xa0x"), encoding="cp1252")
    assert (unused.source["warnings"], used.samples["population"][0]) == ([], "A\u0160 x")
    assert "Windows-1252" in used.source["warnings"][0]


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("decimalLongitude,decimalLatitude", "36.1,-39.7", [36.1, -39.7]),
        ("Lat (\xb0N),Longitude (\xb0E)", "5,6", [6, 5]),
        ("Longitude (\xb0W),lat_dd", "70,6", [-70, 6]),
        ("X,alt,x,y", "1,2,3,4", [3, 4]),
        ("lon,lat", "70.5\xb0 W,6 S", [-70.5, -6]),
    ],
)
def test_coordinates_under_their_usual_headings(join, headings, cells, expected):
    joined = join(table(f"id,pop,{headings}", "ind{i},{pop}," + cells))
    assert joined.samples.loc[0, ["longitude", "latitude"]].tolist() == expected
    assert joined.source["warnings"] == []


@pytest.mark.parametrize(
    ("headings", "cells", "warning"),
    [
        ("lon,lat", "36,139.7", "latitude 139.7, which is beyond 90"),
        ("easting,northing", "1,2", "No coordinates were taken"),
        ("lon,lat", "1\xb030'W,2", "not a decimal number"),
    ],
)
def test_doubtful_coordinates_are_warned_of(join, headings, cells, warning):
    joined = join(table(f"id,pop,{headings}", "ind{i},{pop}," + cells))
    assert warning in joined.source["warnings"][0]


def test_the_columns_and_the_groups_are_told(tmp_path):
    vcf = synthetic.write_vcf(tmp_path / "a.vcf", np.ones((3, 2), int))
    (pops := tmp_path / "p.csv").write_text("pop,name\nA,ind0\nA,ind1\nN/A,ind2\n")
    source = read(vcf, pops=pops).source
    assert source["notes"] == [
        "Populations are from column 'pop' of p.csv, by the ids in column 'name': A 2, N/A 1."
    ]
    assert "'N/A' was read as a population's name" in source["warnings"][0]


def test_a_stray_byte_does_not_split_a_population(tmp_path):
    (path := tmp_path / "a.csv").write_bytes("a,S\xfcd,x\nb,S\xfcd,".encode() + b"\xeb\n")
    joined = join_populations(people(["a", "b"]), path, id_column=None, pop_column="2")
    assert list(joined.samples["population"]) == ["S\xfcd"] * 2


def save_workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for (cell,) in sheet.iter_rows(max_col=1):
            cell.number_format = "000" if name == "padded" else "General"
    book.save(path)


def test_a_workbook_gives_the_one_answer_that_its_sheets_hold(tmp_path):
    path, padded = tmp_path / "a.xlsx", [["id", "pop"], [1, "A"], [2.0, 7]]
    save_workbook(path, notes=[["read me"]], padded=padded)
    joined = join_populations(people(["001", "002"]), path, id_column=None, pop_column=None)
    assert list(joined.samples["population"]) == ["A", "7"]
    save_workbook(path, padded=padded, old=[["001", "B"], ["002", "A"]])
    with pytest.raises(InputError, match=r"\[padded\] and .*\[old\] disagree"):
        join_populations(people(["001", "002"]), path, id_column=None, pop_column=None)


@pytest.mark.parametrize(
    ("content", "listed"),
    [
        ("", ""),
        ('"","x"\n', ""),
        ("FID IID\n", ""),
        ('"","x"\n"1","5"\n"2","6"\n', "56"),
        ('"x"\n"1" "5"\n"2" "6"\n', "56"),
        (",0\n0,5\n1,6\n", "56"),
        ("FID IID\n1 5\n2 6\n", "56"),
        ("5,\n6,low depth\n4,a copy\n", "456"),
        ("sample,copy_of\n5,1\n6,2\n", "56"),
        ("5 # low depth\n# 6\n", "5"),
    ],
)
def test_lists_of_individuals(content, listed, tmp_path):
    (path := tmp_path / "list.txt").write_text(content)
    found, remarks = read_id_list(path, people(NUMBERS).samples, None)
    assert (found, remarks.warnings) == (set(listed), [])


@pytest.mark.parametrize("content", ["1 5\n2 6\n", "1,2,3\n", '"","x"\n"1","a"\n"2","b"\n'])
def test_a_list_that_may_mean_others_is_refused(content, tmp_path):
    (path := tmp_path / "list.txt").write_text(content)
    with pytest.raises(InputError, match=r"both hold ids|no column of"):
        read_id_list(path, people(NUMBERS).samples, None)


@pytest.mark.parametrize(
    ("fam", "removed"), [(["1 1", "1 2", "2 3", "2 4"], "4"), (["1 2", "1 4", "2 2", "2 4"], "2_4")]
)
def test_plinks_pairs_name_plinks_individuals(fam, removed, tmp_path):
    bed = synthetic.write_bed(tmp_path / "a.bed", np.ones((4, 2)))
    bed.with_suffix(".fam").write_text("".join(f"{pair} 0 0 0 -9\n" for pair in fam))
    (remove := tmp_path / "remove.txt").write_text("2 4\n")
    (within := tmp_path / "within.txt").write_text("".join(f"{p} c{p[0]}\n" for p in fam))
    genotypes = read(bed, remove=remove, pops=within)
    assert genotypes.source["removed_samples"] == [removed]
    assert genotypes.samples.drop(columns="id").to_dict("list") == {
        "population": ["c1", "c1", "c2"]
    }


ID_STYLES = ["{}", "00{}", "ind{}", "fish {}", "Z\xfc-{}", "{}.CEL"]
LABELS = [
    ["A", "B", "C"],
    ["1", "2", "3"],
    ["North Sea", "North Cape", "S\xf8r"],
    ["a,b", "c;d", "e"],
]
EXTRAS = {
    "sex": "FM",
    "age": "123",
    "notes": ["", "fin; 2019", 'a "big" one', "two\nlines", "1,5"],
}


@st.composite
def spellings(draw):
    """Return ids, their populations, a table of them, and whether it leaves no room for doubt."""
    n, style = draw(st.integers(4, 9)), draw(st.sampled_from(ID_STYLES))
    ids = [style.format(number) for number in range(1, n + 1)]
    labels = draw(st.sampled_from(LABELS))
    populations = [labels[index * 3 // n] for index in range(n)]
    id_heading = draw(st.sampled_from(["sample", "ID", "Individual_ID", "IID", "tag"]))
    pop_heading = draw(st.sampled_from(["population", "Pop", "pop_name", "CLST", "site"]))
    columns = {id_heading: ids, pop_heading: populations}
    has_header = draw(st.booleans())
    for name in draw(st.lists(st.sampled_from(list(EXTRAS)), unique=True)) if has_header else []:
        columns[name] = draw(st.lists(st.sampled_from(EXTRAS[name]), min_size=n, max_size=n))
    header, order = draw(st.permutations(list(columns))), draw(st.permutations(range(n)))
    rows = [[columns[name][index] for name in header] for index in order]
    numbering = draw(st.sampled_from(["none", "write.csv", "write.table", "pandas"]))
    if numbering != "none":
        rows = [[str(at + (numbering != "pandas")), *row] for at, row in enumerate(rows)]
        header = header if numbering == "write.table" else ["", *header]
    if draw(st.booleans()):
        rows = [[*row, ""] for row in rows] if numbering != "write.table" else rows
    is_plain = has_header and id_heading != "tag" and numbering != "write.table"
    return ids, populations, [header, *rows] if has_header else rows, is_plain


@st.composite
def savings(draw):
    return {
        "delimiter": draw(st.sampled_from(",;\t")),
        "quoting": draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
        "lineterminator": draw(st.sampled_from(["\n", "\r\n"])),
    }, draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252", "xlsx"]))


@settings(max_examples=300)
@given(spellings(), savings())
def test_any_spelling_gives_the_table_back_or_names_the_doubt(tmp_path_factory, spelling, saving):
    (ids, populations, rows, is_plain), (dialect, encoding) = spelling, saving
    path = tmp_path_factory.getbasetemp() / "spelling"
    if encoding == "xlsx":
        save_workbook(path, samples=rows)
    else:
        csv.writer(text := io.StringIO(), **dialect).writerows(rows)
        path.write_bytes(text.getvalue().encode(encoding))
    try:
        joined = join_populations(people(ids), path, id_column=None, pop_column=None)
    except InputError as error:
        assert not is_plain
        assert any(cure in str(error) for cure in ("--id-column", "--pop-column", "a heading"))
    else:
        assert list(joined.samples["population"]) == populations
