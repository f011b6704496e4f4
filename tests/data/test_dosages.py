"""Real-valued dosages: the second kind of data behind the interface."""

import numpy as np
import pandas as pd
import pytest

from pcadapt_core import InputError, save, scan
from pcadapt_core._native.workers import Workers
from pcadapt_core.data.dosages import Dosages
from tests.synthetic import container, structured, with_gaps

METHODS = ["stabilized", "mahalanobis", "fst"]
CALLS, HOMES = structured(sizes=(40, 40, 40))


def as_dosages(values, ploidy=2):
    calls = container(np.zeros(values.shape), HOMES, placed=True)
    return Dosages.from_array(values, ploidy=ploidy, snps=calls.snps, samples=calls.samples)


def blurred():
    """Each call moves up to a fifth of the way towards its SNP's mean, as imputation leaves it."""
    doubt = np.random.default_rng(1).uniform(0, 0.2, CALLS.shape)
    return (1 - doubt) * CALLS + doubt * CALLS.mean(axis=0)


def test_counts_and_products_are_those_of_the_plain_matrix():
    values = with_gaps(blurred(), 0.1)
    data, known = as_dosages(values), np.where(values < 0, np.nan, values)
    np.testing.assert_allclose(data.counts().mean, np.nanmean(known, axis=0), rtol=1e-6)
    np.testing.assert_array_equal(data.sample_missing(data.tested), (values < 0).sum(axis=1))
    matrix = data.centred(data.tested, scale=False, workers=Workers())
    Y = np.nan_to_num(known - np.nanmean(known, axis=0)) * np.where(matrix.flipped, -1, 1)
    U = np.random.default_rng(2).normal(size=(120, 3))
    np.testing.assert_allclose(matrix.project(U), U.T @ Y, atol=1e-4)
    np.testing.assert_allclose(matrix.combine(matrix.project(U)), Y @ Y.T @ U, atol=0.02)
    sums, products = matrix.sums_over_missing(U, np.array([7]))
    absent = U[values[:, 7] < 0]
    np.testing.assert_allclose(sums[0], absent.sum(axis=0))
    np.testing.assert_allclose(products[0], absent.T @ absent)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("ploidy", "missing"), [(2, 0), (2, 0.1), (4, 0.05)])
def test_whole_dosages_give_the_result_of_packed_calls(method, ploidy, missing):
    values = with_gaps(structured(sizes=(40, 40, 40), ploidy=ploidy)[0], missing)
    options = {} if method == "fst" else {"ld_thin": True}
    packed = scan(container(values, HOMES, ploidy=ploidy, placed=True), method, **options)
    dense = scan(as_dosages(values, ploidy), method, **options)
    pd.testing.assert_frame_equal(dense.snps, packed.snps, atol=0.01, rtol=0.002)


@pytest.mark.parametrize("method", [*METHODS, "factor"])
def test_fractional_dosages_find_the_planted_snps(method, tmp_path):
    values = with_gaps(blurred(), 0.05)
    values[:, 30] = 0.3
    result = scan(as_dosages(values), method)
    assert (result.snps.nlargest(16, "score")["record"] <= 16).sum() >= 15
    assert result.snps["status"][30] == "invariant_genotype"
    save(result, tmp_path / "out", report=False)


@pytest.mark.parametrize("method", ["fmodel", "bayescan"])
def test_a_method_that_counts_alleles_refuses_and_names_one_that_can(method):
    with pytest.raises(InputError, match=r"cannot take dosages.*pcadapt find.*stabil"):
        scan(as_dosages(blurred()), method)


@pytest.mark.parametrize("value", [-0.5, 2.01, np.inf])
def test_an_impossible_dosage_is_located(value):
    with pytest.raises(InputError, match=r"individual 2 .* SNP 1"):
        Dosages.from_array([[0.5, 1], [value, np.nan]])
