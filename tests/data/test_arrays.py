"""Matrices as they come from NumPy and pandas."""

import numpy as np
import pandas as pd
import pytest

from pcadapt_core import Genotypes, InputError, scan

FRAME = pd.DataFrame([[0, 1], [1, 2], [2, 0]], list("abc"), ["rs1", "rs2"])


def test_labels_are_the_ids():
    genotypes = Genotypes.from_dosages(FRAME)
    assert (list(genotypes.samples["id"]), list(genotypes.snps["id"])) == (list("abc"), list(FRAME))


@pytest.mark.parametrize("by_index", [False, True])
def test_tables_are_matched_with_the_labels(by_index):
    samples = pd.DataFrame({"id": list("cdab"), "population": list("CDAB")})
    snps = pd.DataFrame({"id": ["rs2", "rs1"], "pos": [2, 1]})
    if by_index:
        samples, snps = samples.set_index("id"), snps.set_index("id")
    genotypes = Genotypes.from_dosages(FRAME, snps=snps, samples=samples)
    assert genotypes.samples.to_dict("list") == {"id": list("abc"), "population": list("ABC")}
    assert list(genotypes.snps["pos"]) == [1, 2]


def test_labels_that_disagree_are_warned_of_unless_they_only_number_the_rows():
    samples = pd.DataFrame({"id": list("abx")})
    with pytest.warns(UserWarning, match="disagree, at 'c'"):
        Genotypes.from_dosages(FRAME, samples=samples)
    filtered = Genotypes.from_dosages(FRAME.set_axis([0, 4, 7]), samples=samples)
    assert list(filtered.samples["id"]) == list("abx")


@pytest.mark.parametrize(
    "matrix",
    [
        np.ma.masked_array([[0, 1], [2, 0]], [[1, 0], [0, 0]], np.uint8),
        pd.DataFrame([[pd.NA, 1], [2, 0]], dtype="Int64"),
        pd.DataFrame([[pd.NA, 1], [2, 0]]),
        [[None, 1], [2, 0]],
    ],
)
def test_every_mark_of_a_missing_value_is_honoured(matrix):
    assert Genotypes.from_dosages(matrix).dosages().T.tolist() == [[-1, 1], [2, 0]]


@pytest.mark.parametrize("chrom", [pd.Categorical([1, None]), [1, np.nan], pd.array([1, None])])
def test_contigs_may_be_numbers_and_places_unknown(chrom):
    snps = pd.DataFrame({"chrom": chrom, "pos": pd.array([5, None])})
    genotypes = Genotypes.from_dosages(np.zeros((2, 2)), snps=snps)
    assert (list(genotypes.snps["chrom"]), list(genotypes.placed)) == (["1", "0"], [True, False])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Genotypes.from_dosages(FRAME, samples=list("abc")), "must be a pandas DataFrame"),
        (lambda: Genotypes.from_dosages(FRAME.assign(pop="A")), "numeric"),
        (lambda: Genotypes.from_dosages([[0, 1], [1]]), "numeric matrix"),
        (lambda: Genotypes.from_dosages([[0]], snps=pd.DataFrame({"pos": [1.5]})), "'1.5'"),
        (lambda: scan("a.vcf"), r"not a str; get them from read\(path\)"),
    ],
)
def test_a_wrong_type_is_an_input_error(call, message):
    with pytest.raises(InputError, match=message):
        call()
