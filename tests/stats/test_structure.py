import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcadapt_core import InputError, scan
from pcadapt_core._native.workers import Workers
from pcadapt_core.stats.linkage import thinned_rows
from pcadapt_core.stats.pca import Lanczos
from tests.synthetic import container, structured, with_gaps


def matrix_and_dense(dosages, ploidy=2, scale=False):
    rows = np.arange(dosages.shape[1])
    matrix = container(dosages, ploidy=ploidy).centred(rows, scale=scale, workers=Workers(2))
    values = np.where(dosages < 0, np.nan, dosages)
    mean = np.nanmean(values, axis=0)
    Y = np.nan_to_num(values - mean) / (np.sqrt(mean * (1 - mean / ploidy)) if scale else 1)
    return matrix, Y * np.where(matrix.flipped, -1, 1)


@pytest.mark.usefixtures("either_route")
@given(
    st.sampled_from([1, 2, 4, 12]),
    st.integers(2, 70),
    st.sampled_from([1, 33, 9000]),
    st.integers(1, 13),
    st.sampled_from([0, 0.2]),
    st.booleans(),
)
def test_packed_products_equal_dense_ones(ploidy, n, p, K, missing, scale):
    rng = np.random.default_rng(n)
    dosages = with_gaps(rng.integers(0, ploidy + 1, (n, p)), missing)
    dosages[:2] = [[0], [ploidy]]
    matrix, Y = matrix_and_dense(dosages, ploidy, scale)
    U, V = rng.normal(size=(n, K)), rng.normal(size=(K, p)).astype(np.float32)
    np.testing.assert_allclose(matrix.project(U), U.T @ Y, atol=1e-4 * ploidy)
    np.testing.assert_allclose(matrix.combine(V), Y @ V.T, atol=2e-3 * ploidy)
    assert matrix.sum_squares == pytest.approx((Y**2).sum())


@pytest.mark.parametrize("sizes", [(3, 3, 2), (90, 80, 70)])
def test_lanczos_finds_the_singular_vectors(sizes):
    matrix, Y = matrix_and_dense(structured(sizes=sizes)[0])
    values, vectors = Lanczos(matrix, np.random.default_rng(0)).leading(2, 1e-4)
    left, singular, _ = np.linalg.svd(Y, full_matrices=False)
    np.testing.assert_allclose(values, singular[:2] ** 2, rtol=1e-4)
    np.testing.assert_allclose(np.abs(vectors.T @ left[:, :2]), np.eye(2), atol=1e-2)


@pytest.mark.parametrize("method", ["factor", "stabilized"])
@pytest.mark.parametrize(("populations", "K"), [(2, 1), (4, 3), (7, 6), (30, 10)])
def test_auto_k_is_one_less_than_the_populations_up_to_ten(method, populations, K):
    dosages, _ = structured(sizes=[12] * populations, n_snps=3000, fst=0.15, planted=0)
    result = scan(
        container(dosages), method, **({"steps": 21, "burnin": 1} if method == "factor" else {})
    )
    assert result.estimates["K"] == K
    assert list(result.k_curve["K"][result.k_curve["chosen"]]) == [K]
    assert result.k_curve["mse"].is_monotonic_decreasing
    assert any("beyond K" in warning for warning in result.warnings) == (populations == 30)


def test_no_structure_gives_a_warning_even_with_a_pair_of_siblings():
    dosages, _ = structured(sizes=[80], n_snps=4000, planted=0)
    dosages[1, ::2] = dosages[0, ::2]
    for K in ("auto", 2):
        assert "No population structure" in scan(container(dosages), "stabilized", K=K).warnings[0]


def test_weak_but_broad_structure_is_found():
    dosages, _ = structured(sizes=(50, 50), n_snps=20_000, fst=0.004, planted=0)
    result = scan(container(dosages), "stabilized")
    assert (result.estimates["K"], result.warnings) == (1, [])
    assert result.k_curve["eigenvalue"][0] < 2


def test_a_factor_of_three_individuals_is_named_and_small_samples_get_few_factors():
    result = scan(container(structured(sizes=(40, 40, 3), fst=0.3)[0]), "stabilized")
    assert any("Fewer than 5 individuals make factor 2" in warning for warning in result.warnings)
    assert scan(container(structured(sizes=[4] * 8, fst=0.4)[0]), "stabilized").estimates["K"] == 4


def test_too_many_outliers_cast_doubt_on_the_q_values():
    result = scan(container(structured(planted=150, fst=0.01)[0]), "stabilized", K=2)
    assert any("trust the ranking only" in warning for warning in result.warnings)


def test_a_spare_factor_is_named():
    result = scan(container(structured()[0]), "mahalanobis", K=4)
    assert "Factors 3 to 4 are no more than noise" in result.warnings[0]


def test_too_large_a_k_names_the_limit():
    with pytest.raises(InputError, match="K can be at most 8"):
        scan(container(structured(sizes=(5, 5))[0]), K=9)


@pytest.fixture(scope="module")
def inversion():
    dosages, _ = structured(sizes=(60, 60), n_snps=1000, planted=0, fst=0.02)
    dosages[:, 100:160] = np.random.default_rng(1).binomial(2, 0.5, (120, 1))
    return container(dosages, placed=True)


@pytest.mark.parametrize("method", ["factor", "stabilized", "mahalanobis"])
def test_a_block_that_takes_over_a_factor_is_named_and_thinning_removes_it(inversion, method):
    whole, thinned = (scan(inversion, method, K=1, ld_thin=thin) for thin in (False, True))
    assert any("chr1:101000-160000" in warning for warning in whole.warnings)
    assert not any("takes over" in warning for warning in thinned.warnings)
    assert thinned.snps["score"].notna().sum() == whole.snps["score"].notna().sum()
    assert abs(np.corrcoef(thinned.factors["factor_1"], np.arange(120) < 60)[0, 1]) > 0.9


def test_thinning_stays_within_a_contig_and_needs_positions():
    dosages = np.tile([[0], [1], [2], [0]], 600)
    assert list(thinned_rows(container(dosages, placed=True), np.arange(600), 0.5)) == [0, 300]
    with pytest.raises(InputError, match="positions"):
        thinned_rows(container(dosages), np.arange(600), 0.5)
