"""Tables of individuals that a careless reading gets wrong without any sign."""

import openpyxl
import pytest

from pcadapt_core import InputError
from pcadapt_core.formats.tables.roster import near_miss
from pcadapt_core.formats.tables.samples import join_coordinates, join_populations, read_id_list
from tests.formats.test_sheets import NAMES, NUMBERS, people, table

RIGHT = list("AAABBB")


@pytest.fixture
def saved(tmp_path):
    def saved(content):
        (path := tmp_path / "table.txt").write_text(content)
        return path

    return saved


def join(path, ids=NAMES, id_column=None, pop_column=None):
    joined = join_populations(people(ids), path, id_column=id_column, pop_column=pop_column)
    return list(joined.samples["population"]), " ".join(joined.source["warnings"])


@pytest.mark.parametrize(
    "content",
    [
        table("ID,Animal,Pop", "{n},{i},{pop}"),
        table("sample,Animal,Pop", "{n},{i},{pop}", footer="Total,,"),
        "ID,Animal,Pop\n6,4,B\n1,1,A\n2,5,B\n5,2,A\n3,6,B\n4,3,A\n",
    ],
)
def test_a_heading_does_not_make_ids_of_row_numbers(saved, content):
    with pytest.raises(InputError, match=r"and 'Animal' both hold ids.*--id-column"):
        join(saved(content), NUMBERS)
    assert join(saved(content), NUMBERS, id_column="Animal") == (RIGHT, "")


@pytest.mark.parametrize(
    ("content", "ids"),
    [
        (table("ID,age,Pop", "{i},2,{pop}", range(1, 7)), NUMBERS),
        (table("No.,ID,Pop", "{n},{i},{pop}"), NUMBERS),
        (table("sample,pop", "{i}.0,{pop}"), NUMBERS),
        (table("", "ind{i} {pop} # as ind1"), NAMES),
        (table("", "ind{i}\t{pop}\t# run {n}"), NAMES),
        (table("sample,Sampling location,sex", "ind{i},{pop},F"), NAMES),
    ],
)
def test_tables_with_one_reading(saved, content, ids):
    assert join(saved(content), ids) == (RIGHT, "")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (table("sample pop", "ind{i} Lake {pop}"), "line 2: .*if a name holds a space, quote it"),
        (table("sample site pop", "ind{i} Lake Erie {pop}"), "if a name holds a space"),
        (table("sample,Collection site,Breed", "ind{i},{pop},x{n}"), "differently.*--pop-column"),
        (table("sample,sex", "ind{i},{pop}"), "cannot tell which column.*--pop-column"),
        (table("sample,pop", "ind{i},Site #lake{pop}"), "may be populations, or one with comments"),
    ],
)
def test_doubtful_populations_are_refused(saved, content, message):
    with pytest.raises(InputError, match=message):
        join(saved(content))


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (table("sample,lake,group", "ind{i},{pop},x"), "'group' was used and not column 'lake'"),
        (table("sample,pop", "ind{i},Lake,{pop}"), "without the cells after it"),
        (table("", "ind{i},{pop}").replace("A", "F").replace("B", "M"), "seems to hold sexes"),
    ],
)
def test_a_population_column_that_may_be_wrong_is_warned_of(saved, content, warning):
    assert warning in join(saved(content))[1]


@pytest.mark.parametrize("comment", ["# resequenced", "#resequenced", "# 2019 batch"])
def test_a_comment_makes_no_population(saved, comment):
    labels, warning = join(saved(table("ind1\tA " + comment, "ind{i}\t{pop}", range(2, 7))))
    assert labels == RIGHT
    assert "taken for a comment" in warning


@pytest.mark.parametrize("name", ["Site #{pop}", "Site # {pop}", "Site #1{pop}", "Site#lake{pop}"])
def test_a_number_sign_in_a_name_is_kept(saved, name):
    assert join(saved(table("", "ind{i}\t" + name))) == ([name.format(pop=p) for p in RIGHT], "")


def test_a_fraction_is_no_id(saved):
    assert read_id_list(saved("5 0.3\n6 1.0\n"), people(NUMBERS).samples, None)[0] == {"5", "6"}
    assert near_miss(["15"], ["1.5"]) == ""


@pytest.mark.parametrize("content", ["ind1 ind2 ind4\n", "ind1,ind2\n"])
def test_ids_on_one_line_are_not_told_to_pick_a_column(saved, content):
    with pytest.raises(InputError, match=r"put each id on a line of its own$"):
        read_id_list(saved(content), people(NAMES).samples, None)


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("lat,NS,lon,EW", "34.9,S,64.9,W", [-64.9, -34.9]),
        ("lat,lon,N/S,E/W", "-34.9,64.9,south,e", [64.9, -34.9]),
        ("lat,hemisphere,lon,hemisphere", "34.9,N,64.9,W", [-64.9, 34.9]),
        ("lat,,lon,", "34.9,S,64.9,W", [-64.9, -34.9]),
        ("lon,lat,site", "64.9,34.9,S", [64.9, 34.9]),
    ],
)
def test_hemispheres_in_columns_of_their_own(saved, headings, cells, expected):
    joined = join_coordinates(
        people(NAMES), saved(table(f"id,{headings}", "ind{i}," + cells)), None
    )
    assert joined.samples.loc[0, ["longitude", "latitude"]].tolist() == expected
    assert joined.source["warnings"] == []


@pytest.mark.parametrize(
    ("headings", "cells", "warning"),
    [
        ("lon,lat,region", "1,2,South", "'region' was not taken for the hemisphere"),
        ("lon,lat,NS", "1,-2,N", "'N' does not fit the latitude -2"),
        ("lat_deg,lat_min,lon_deg,lon_min", "1,30,2,30", "minutes in column 'lat_min'"),
    ],
)
def test_doubtful_parts_of_coordinates_are_warned_of(saved, headings, cells, warning):
    assert warning in join(saved(table(f"id,pop,{headings}", "ind{i},{pop}," + cells)))[1]


def workbook():
    book = openpyxl.Workbook()
    for row in [["Season 2020"], ["Sample", "Population"], *zip(NAMES, RIGHT, strict=True)]:
        book.active.append(row)
    return book, book.active


def test_merged_cells_hold_for_every_row_that_they_span(tmp_path):
    book, sheet = workbook()
    for cells in ("A1:B1", "B3:B5", "B6:B8"):
        sheet.merge_cells(cells)
    book.save(path := tmp_path / "a.xlsx")
    assert join(path) == (RIGHT, "")


def test_hidden_rows_give_populations_but_leave_a_list_in_doubt(tmp_path):
    book, sheet = workbook()
    sheet.row_dimensions[1].hidden = True
    book.save(path := tmp_path / "a.xlsx")
    assert read_id_list(path, people(NAMES).samples, None)[0] == set(NAMES)
    sheet.row_dimensions[4].hidden = True
    book.save(path)
    assert join(path) == (RIGHT, "")
    with pytest.raises(InputError, match="hidden or filtered out: 'ind2'"):
        read_id_list(path, people(NAMES).samples, None)
