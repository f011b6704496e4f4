"""Each statistic against a closed form or an independent implementation."""

import allel
import numpy as np
import pytest
from scipy import integrate, stats
from scipy.special import betaln, expit, logit

from pcadapt_core import scan
from pcadapt_core._native.workers import Workers
from pcadapt_core.stats import directions, robust
from pcadapt_core.stats.qvalues import bayesian_qvalues, benjamini_hochberg
from tests.synthetic import container, structured, with_gaps


def test_fst_equals_scikit_allel():
    dosages, homes = structured(sizes=(9, 25, 14))
    dosages = with_gaps(dosages, 0.1)
    calls = np.stack([dosages.T > 0, dosages.T > 1], axis=2).astype(int)
    calls[dosages.T < 0] = -1
    a, b, c = allel.weir_cockerham_fst(calls, [np.flatnonzero(homes == k) for k in range(3)])
    result = scan(container(dosages, homes), "fst")
    np.testing.assert_allclose(result.snps["fst"], a.sum(1) / (a + b + c).sum(1), atol=1e-12)
    assert result.estimates["fst"] == pytest.approx(a.sum() / (a + b + c).sum())


@pytest.mark.parametrize("ploidy", [1, 2, 6])
def test_fst_and_the_f_model_recover_the_simulated_value(ploidy):
    dosages, homes = structured(sizes=[30] * 6, n_snps=1500, planted=0, fst=0.1, ploidy=ploidy)
    genotypes = container(dosages, homes, ploidy=ploidy)
    assert scan(genotypes, "fst").estimates["fst"] == pytest.approx(0.1, abs=0.005)
    found = list(scan(genotypes, "fmodel").estimates["population_fst"].values())
    np.testing.assert_allclose(found, 0.1, atol=0.025)


def test_fst_leaves_out_a_snp_that_one_population_alone_has():
    dosages, homes = structured()
    dosages[25:, 30] = -1
    assert scan(container(dosages, homes), "fst").snps["status"][30] == "too_few_called"


def test_the_f_model_equals_adaptive_quadrature():
    dosages, homes = structured(n_snps=300)
    result = scan(container(dosages, homes), "fmodel")
    beta = logit(list(result.estimates["population_fst"].values()))
    for snp in (0, 100):
        counts = np.bincount(homes, dosages[:, snp])

        def likelihood(p, alpha, counts=counts):
            a, b = np.exp(-alpha - beta) * [[p], [1 - p]]
            return np.exp((betaln(counts + a, 50 - counts + b) - betaln(a, b)).sum() + 75)

        neutral = integrate.quad(likelihood, 0, 1, args=(0,), epsabs=0)[0]
        selected = integrate.dblquad(
            lambda p, a, f=likelihood: f(p, a) * np.exp(-a * a / 2),
            -6,
            6,
            0,
            1,
            epsabs=0,
            epsrel=1e-4,
        )[0] / np.sqrt(2 * np.pi)
        assert result.snps["log10_bf"][snp] == pytest.approx(np.log10(selected / neutral), abs=0.01)
        assert result.snps["posterior"][snp] == pytest.approx(
            expit(np.log(selected / neutral / 10)), abs=0.01
        )


def test_benjamini_hochberg_equals_scipy():
    p = np.random.default_rng(0).random(300).round(2).clip(1e-5) ** 3
    np.testing.assert_allclose(benjamini_hochberg(-np.log10(p)), stats.false_discovery_control(p))


def test_bayesian_qvalues_average_the_chance_of_neutrality():
    np.testing.assert_allclose(
        bayesian_qvalues(np.array([0.5, 1, 0.8, 0.8])), [0.225, 0, 0.4 / 3, 0.4 / 3]
    )


def test_chi_square_tails_do_not_underflow():
    x = np.array([0.5, 30, 1199, 1201, 1e6])
    np.testing.assert_allclose(robust.neg_log10_chi2_tail(x, 2), x / 2 / np.log(10))
    exact = -(np.log(2) + stats.norm.logsf(np.sqrt(x))) / np.log(10)
    np.testing.assert_allclose(robust.neg_log10_chi2_tail(x, 1), exact)


def test_the_ogk_shape_resists_a_tenth_of_outliers():
    rng, covariance = np.random.default_rng(0), np.array([[4, 1.5], [1.5, 1]])
    X = rng.multivariate_normal([1, -1], covariance, 20_000).T
    X[:, :2000] = rng.normal(30, 1, (2, 2000))
    centre, found = robust.ogk_estimates(X, Workers())
    np.testing.assert_allclose(centre, [1, -1], atol=0.05)
    np.testing.assert_allclose(found / found[1, 1], covariance, rtol=0.1)


@pytest.mark.parametrize("K", [1, 3, 10])
def test_directional_p_values_are_uniform_for_normal_vectors(K):
    rng = np.random.default_rng(K)
    places = directions.distinct_directions(rng.normal(size=(100, K)))
    p = 10 ** -directions.DirectionTest.simulated(places, rng).neg_log10_p(
        rng.normal(size=(K, 500_000))
    )
    for level, tolerance in ((0.5, 0.01), (0.01, 0.1), (2e-4, 0.4)):
        assert (p < level).mean() == pytest.approx(level, rel=tolerance)


def test_the_stabilised_scan_is_calibrated_among_many_rare_alleles():
    rng, homes = np.random.default_rng(0), np.repeat(range(4), 40)
    frequencies = np.tile(0.5 * 0.01 ** rng.random(8000), (4, 1))
    for _ in range(10):
        frequencies = rng.binomial(200, frequencies) / 200
    result = scan(container(rng.binomial(2, frequencies[homes])), "stabilized", K=3)
    assert result.outliers().empty
    assert 0.002 < (result.snps["neg_log10_p"].dropna() > 2).mean() < 0.015
