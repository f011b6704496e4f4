import numpy as np
import pytest

from pcadapt_core import scan
from pcadapt_core.evidence.factor import moves
from pcadapt_core.evidence.factor.model import Evidence
from tests.evidence.factor import geweke
from tests.evidence.factor.reference import sample_posterior
from tests.synthetic import container, structured

pytestmark = pytest.mark.slow


def worst(scores):
    return max(map(abs, scores.values()))


@pytest.mark.parametrize(("K", "beta"), [(2, 1.0), (3, 0.0)])
def test_the_sampler_leaves_the_prior_invariant(K, beta):
    assert worst(geweke.z_scores(400, 4, K=K, beta=beta)) < geweke.LIMIT


def no_potts_normaliser(chain):
    chain._moves._genome = chain._moves._genome._replace(beta=0.0)


def c_squared_for_c_in_z(chain):
    draw = chain.mixture.draw_states
    chain.mixture.draw_states = lambda e: draw(
        Evidence(e.W, (e.offsets - np.log(chain.c2) / 2).astype(np.float32))
    )


def outliers_loadings_not_inflated(chain):
    draw = chain.mixture.draw_loadings
    chain.mixture.draw_loadings = lambda law: draw(law._replace(S=0 * law.S))


def sigma2_too_large(chain):
    draw = chain._draw_sigma2
    chain._draw_sigma2 = lambda squares: draw(1.03 * squares)


def rho2_too_small(chain):
    draw = chain._draw_rho2
    chain._draw_rho2 = lambda squares: draw(0.9 * squares)


def factors_shrunk(chain):
    draw = chain._draw_factors
    chain._draw_factors = lambda products, moments: draw(0.9 * products, moments)


@pytest.mark.parametrize(
    "sabotage",
    [
        no_potts_normaliser,
        c_squared_for_c_in_z,
        outliers_loadings_not_inflated,
        sigma2_too_large,
        rho2_too_small,
        factors_shrunk,
    ],
)
def test_a_broken_conditional_is_caught(sabotage):
    assert worst(geweke.z_scores(150, 4, sabotage=sabotage)) > geweke.LIMIT


def test_a_missing_jacobian_is_caught(monkeypatch):
    def without_jacobian(*args, original=moves._try_move):
        proposal, _, density = original(*args)
        return proposal, 0.0, density

    monkeypatch.setattr(moves, "_try_move", without_jacobian)
    assert worst(geweke.z_scores(400, 8)) > geweke.LIMIT


def test_the_posterior_is_that_of_the_plain_numpy_sampler():
    dosages, _ = structured(sizes=(20, 20), n_snps=400, planted=10)
    Y = dosages - dosages.mean(axis=0)
    chance, pi, sigma2, mse = sample_posterior(Y, 1, 6000, 1000, np.random.default_rng(1))
    result = scan(container(dosages), K=1, steps=2000)
    assert np.abs(result.snps["posterior"] - chance).max() < 0.06
    assert result.estimates["pi"] == pytest.approx(pi, rel=0.1)
    assert result.estimates["sigma2"] == pytest.approx(sigma2, rel=0.002)
    assert result.estimates["mse"] == pytest.approx(mse, rel=0.002)
