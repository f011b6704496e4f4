"""Each part of the sampler against a closed form, or against enumeration."""

import itertools

import numpy as np
import pytest
from scipy import stats
from scipy.special import logsumexp, softmax

from pcadapt_core._native.workers import Workers
from pcadapt_core.evidence.factor import potts
from pcadapt_core.evidence.factor.diagnostics import rhat_and_ess
from pcadapt_core.evidence.factor.layout import Layout
from pcadapt_core.evidence.factor.mixture import Mixture
from pcadapt_core.evidence.factor.model import Evidence, Parameters, collapse, loading_law
from pcadapt_core.evidence.factor.posterior import match_factors
from tests.evidence.factor import geweke

K, SIGMA2 = 2, 0.7
THETA = Parameters(
    0.2, np.array([3.0, 8.0]), np.array([0.5, 0.2]), np.array([[1, 0.3], [-0.2, 0.9]])
)
U = np.random.default_rng(0).normal(size=(6, K))


def prior_covariance(state, theta=THETA):
    return SIGMA2 * np.diag(theta.rho2 * np.where(np.arange(1, K + 1) == state, theta.c2, 1))


def log_marginal(Y, state, theta=THETA):
    moved = U @ theta.mixing
    covariance = moved @ prior_covariance(state, theta) @ moved.T + SIGMA2 * np.eye(len(U))
    return stats.multivariate_normal(cov=covariance).logpdf(Y.T)


def collapsed(Y, theta=THETA):
    evidence, t = Evidence(np.empty((K, K), np.float32), np.empty(K, np.float32)), U.T @ Y
    return collapse(theta, SIGMA2, U.T @ U, t @ t.T, Y.shape[1], evidence), evidence


def mixture_of(t, runs, beta):
    layout = Layout.of_runs(np.array(runs), np.arange(sum(runs)))
    mixture = Mixture(layout, K, beta, np.random.default_rng(0), Workers())
    mixture.t[:, layout.columns] = t
    return mixture, layout.columns


def enumerate_chain(log_odds, beta):
    """Return every z of one chain, with its log weight."""
    sites = np.arange(log_odds.shape[1])
    states = np.array(list(itertools.product(range(len(log_odds)), repeat=len(sites))))
    return states, log_odds[states, sites].sum(1) + beta * (np.diff(states) == 0).sum(1)


def test_the_evidence_is_a_ratio_of_gaussian_marginals():
    Y = np.random.default_rng(1).normal(0, 2, (6, 5))
    _, (W, offsets) = collapsed(Y)
    expected = [log_marginal(Y, k) - log_marginal(Y, 0) + np.log(0.2 / 0.8 / K) for k in (1, 2)]
    np.testing.assert_allclose((W @ U.T @ Y) ** 2 + offsets[:, None], expected, atol=1e-4)


def test_the_neutral_density_changes_as_the_gaussian_marginal_and_the_prior_of_u():
    Y = np.random.default_rng(1).normal(size=(6, 5))
    other = Parameters(0.26, *(part * [1.3, 0.6] for part in THETA[1:]))
    exact = [log_marginal(Y, 0, t).sum() - ((U @ t.mixing) ** 2).sum() / 2 for t in (THETA, other)]
    assert collapsed(Y)[0] - collapsed(Y, other)[0] == pytest.approx(exact[0] - exact[1])


@pytest.mark.parametrize("state", [0, 1, 2])
def test_loadings_follow_their_gaussian_conditional(state):
    y, draws, moved = np.arange(6.0) - 2, 100_000, U @ THETA.mixing
    mixture, columns = mixture_of((U.T @ y)[:, None], [draws], 0)
    mixture.z[columns] = state
    mixture.draw_loadings(loading_law(THETA, SIGMA2, U.T @ U))
    V = mixture.V[:, columns].astype(float)
    covariance = np.linalg.inv(np.linalg.inv(prior_covariance(state)) + moved.T @ moved / SIGMA2)
    white = np.linalg.solve(
        np.linalg.cholesky(covariance), (V.T - covariance @ moved.T @ y / SIGMA2).T
    )
    np.testing.assert_allclose(np.cov(white), np.eye(K), atol=0.02)
    assert min(stats.kstest(row, "norm").pvalue for row in white) > 0.001


def test_factors_and_variances_follow_their_conditionals():
    chain = geweke.chain_from_prior(K, 1.0, np.random.default_rng(2))
    products, moments = np.tile([1.0, -2.0], (geweke.N, 1)), np.array([[4.0, 1.0], [1.0, 3.0]])
    draws = np.vstack([chain._draw_factors(products, moments) for _ in range(5000)])
    covariance = np.linalg.inv(np.eye(K) + moments / chain.sigma2)
    np.testing.assert_allclose(draws.mean(0), covariance @ products[0] / chain.sigma2, atol=0.015)
    np.testing.assert_allclose(np.cov(draws.T), covariance, atol=0.01)
    p = chain.data.n_snps
    law = stats.invgamma(6 + (geweke.N + K) * p / 2, scale=5 + 40 / 2)
    assert stats.kstest([chain._draw_sigma2(40) for _ in range(3000)], law.cdf).pvalue > 0.001
    law = stats.invgamma(p / 2, scale=40 / (2 * chain.sigma2))
    assert stats.kstest(chain._draw_rho2(np.full(3000, 40.0)), law.cdf).pvalue > 0.001


@pytest.mark.parametrize(("states", "beta"), [(1, 0.0), (3, 0.0), (1, 1.0), (3, 1.0), (2, 10.0)])
def test_the_potts_normaliser_and_prior_odds_match_enumeration(states, beta):
    pi, runs = 0.15, np.array([1, 5, 2])
    odds = np.log([1, *[pi / (1 - pi) / states] * states])[:, None]
    chains = [enumerate_chain(np.tile(odds, length), beta) for length in runs]
    found = potts.log_normaliser(pi / (1 - pi), states, beta, runs, np.array([1, 1, 1]))
    assert found == pytest.approx(sum(logsumexp(weights) for _, weights in chains))
    chance = np.concatenate([softmax(weights) @ (z > 0) for z, weights in chains])
    np.testing.assert_allclose(
        potts.marginal_odds(pi, states, beta, runs), chance / (1 - chance), 1e-6
    )


def test_summing_z_out_matches_enumeration():
    # 96 SNPs make segments of three, so runs of three are linked within segments and never pinned.
    t, evidence = np.random.default_rng(3).normal(0, 4, (K, 96)), collapsed(np.ones((6, 1)))[1]
    t[0, 7] = 300
    log_odds = np.vstack([np.zeros(96), (evidence.W @ t) ** 2 + evidence.offsets[:, None]])
    exact = sum(logsumexp(enumerate_chain(run, 1.5)[1]) - 3 for run in np.split(log_odds, 32, 1))
    assert mixture_of(t, [3] * 32, 1.5)[0].log_evidence(evidence) == pytest.approx(exact, rel=1e-6)


def test_draws_of_a_chain_that_spans_segments_match_enumeration():
    t, evidence = np.random.default_rng(4).normal(0, 3, (K, 7)), collapsed(np.ones((6, 1)))[1]
    log_odds = np.vstack([np.zeros(7), (evidence.W @ t) ** 2 + evidence.offsets[:, None]])
    states, weights = enumerate_chain(log_odds, 1.0)
    exact = np.array([softmax(weights) @ (states == k) for k in range(K + 1)])
    mixture, columns = mixture_of(t, [7], 1.0)
    sums, seen, draws = np.zeros((K + 2, mixture.t.shape[1]), np.float32), [], 10_000
    sums[K] = -1e30
    for _ in range(draws):
        mixture.draw_states(evidence)
        mixture.add_conditionals(mixture.t, evidence, np.arange(K), sums)
        seen.append(mixture.z[columns])
    np.testing.assert_allclose([(np.array(seen) == k).mean(0) for k in range(3)], exact, atol=0.025)
    np.testing.assert_allclose(sums[:K, columns] / draws, exact[1:], atol=0.015)
    np.testing.assert_allclose(np.exp(sums[K, columns]) / draws, exact[0], atol=0.015)


def test_rhat_and_ess_of_an_autoregressive_trace():
    trace = np.random.default_rng(5).normal(size=(4, 5000))
    for step in range(1, 5000):
        trace[:, step] += 0.8 * trace[:, step - 1]
    rhat, ess = rhat_and_ess(trace)
    assert rhat == pytest.approx(1, abs=0.01)
    assert ess == pytest.approx(trace.size * (1 - 0.8) / (1 + 0.8), rel=0.2)
    assert rhat_and_ess(trace + np.array([[0], [0], [0], [4]]))[0] > 1.3


def test_factors_are_matched_in_sign_and_order():
    reference = np.linalg.qr(np.random.default_rng(6).normal(size=(20, 3)))[0]
    labels, signs = match_factors(reference[:, [2, 0, 1]] * [-1, 1, -1], reference)
    assert (list(labels), list(signs)) == ([2, 0, 1], [-1, 1, -1])
    alike = reference @ np.array([[1, 0.8, 0], [0, 0.6, 0], [0, 0, 1]])
    assert list(match_factors(alike, reference)[0]) == [0, 1, 2]
