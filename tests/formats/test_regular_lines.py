"""NumPy's reader of regular VCF lines, against the compiled reader of any."""

from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcadapt_core import InputError, read
from pcadapt_core.formats.genotypes.vcf import any_lines, reader
from tests.synthetic import vcf_text

DEPTHS = ["0", "0,0", "00", "0,3", "7", "10", ".", "", "0.5", ".,."]


def records(calls, alts, formats):
    cell = st.tuples(st.sampled_from(calls), st.lists(st.sampled_from(DEPTHS), max_size=3))
    cells = st.lists(
        cell.map(lambda parts: ":".join([parts[0], *parts[1]])), min_size=3, max_size=3
    )
    record = st.tuples(st.sampled_from(alts), st.sampled_from(formats), cells)
    return st.lists(record, min_size=1, max_size=4)


CALLS = ["0/0", "0|0", "0", "0/1", "1|1", "1", "./.", ".", "./1"]
ALTS = ["C", ".", "*", "C,T", "C,*", "<NON_REF>,C", "<DEL>"]
FORMATS = ["GT", "GT:DP", "GT:AD", "GT:AD:DP", "GT:DP:GQ:AD"]
REGULAR = records(CALLS, ALTS, FORMATS) | records([*CALLS, "0/2", "2|1"], ALTS[3:6], FORMATS)
ANY = records([*CALLS, "0/2", "0/0/1", "0/", "10", "x", "|0"], ALTS, [*FORMATS, "DP:GT", "DP"])


def outcome(folder, rows, **options):
    lines = [
        f"chr1 {pos} . A {alt} . . . {keys} {' '.join(cells)}"
        for pos, (alt, keys, cells) in enumerate(rows, start=1)
    ]
    (path := folder / "a.vcf").write_text(vcf_text("abc", lines))
    try:
        found = read(path, **options)
    except InputError as error:
        return str(error)
    return found.dosages().tolist(), found.snps.to_csv(), found.ploidy, found.source


@pytest.mark.parametrize("options", [{}, {"multiallelic": "merge", "zero_depth": "missing"}])
@settings(max_examples=100)
@given(rows=REGULAR)
def test_regular_lines_are_read_alike_without_the_compiled_reader(tmp_path_factory, options, rows):
    folder = tmp_path_factory.mktemp("vcf")
    with mock.patch.object(any_lines, "batch", None):
        plain = outcome(folder, rows, **options)
    with mock.patch.object(reader, "_LONG_FILE", 0):
        assert plain == outcome(folder, rows, **options)


@given(rows=ANY)
def test_other_lines_are_left_to_it(tmp_path_factory, rows):
    plain = outcome(folder := tmp_path_factory.mktemp("vcf"), rows)
    with mock.patch.object(reader, "_LONG_FILE", 0):
        assert plain == outcome(folder, rows)


def test_a_call_of_ref_without_reads_is_missing(tmp_path, either_route):
    rows = [("C", "GT:AD:DP", ["0/0:0,0:0", "0/0:0,0:.", "0/0:0,0:10"])]
    np.testing.assert_array_equal(outcome(tmp_path, rows)[0], [[-1, -1, 0]])
