import numpy as np
import pandas as pd
import pytest

from pcadapt_core import Genotypes, scan
from pcadapt_core.evidence.factor.layout import Layout
from tests.synthetic import container, structured


def test_neighbours_follow_position_within_a_contig_and_need_one():
    snps = pd.DataFrame({"chrom": list("abab0aa"), "pos": [30, 5, 10, 6, 7, 0, 20]})
    genotypes = Genotypes.from_dosages(np.zeros((2, 7)), snps=snps)
    layout = Layout.of_genome(genotypes, np.arange(7), linked=True)
    runs = [list(run) for run in np.split(layout.order, np.cumsum(layout.runs)[:-1])]
    assert sorted(runs) == [[1, 3], [2, 6, 0], [4], [5]]


def test_the_potts_prior_helps_only_snps_that_have_neighbours():
    dosages, _ = structured(sizes=(15, 15), fst=0.1, planted=30)
    found = {
        placed: scan(container(dosages, placed=placed), K=1).snps["posterior"][:30].mean()
        for placed in (True, False)
    }
    assert 1 - found[True] < (1 - found[False]) / 2


@pytest.mark.parametrize("scale", [False, True])
def test_chains_agree_and_report_their_convergence(scale):
    result = scan(container(structured(n_snps=2000, planted=60)[0]), K=2, chains=4, scale=scale)
    assert result.estimates["converged"]
    assert max(result.estimates["rhat"].values()) < 1.1
    assert min(result.estimates["ess"].values()) > 50
    assert min(result.estimates["factor_agreement"]) > 0.95
    assert result.estimates["rho2"] == sorted(result.estimates["rho2"], reverse=True)


def test_a_run_without_burn_in_is_reported_as_not_converged():
    result = scan(
        container(structured(n_snps=20_000, planted=300)[0]), K=2, chains=4, steps=20, burnin=0
    )
    assert not result.estimates["converged"]
    assert any("has not converged" in warning for warning in result.warnings)


def test_pi_at_its_bound_gives_a_warning_and_pi_within_it_none():
    for planted, warned in ((160, True), (4, False)):
        result = scan(container(structured(planted=planted, fst=0.01)[0]), K=2)
        assert any("not calibrated" in warning for warning in result.warnings) == warned


def test_the_papers_formula_ranks_like_the_posterior_odds():
    genotypes = container(structured()[0])
    ours, paper = (scan(genotypes, K=2, bayes_factor=kind).snps for kind in ("posterior", "paper"))
    assert ours["score"].corr(paper["score"]) > 0.95
    assert not np.allclose(ours["score"], paper["score"], atol=0.05)
    pd.testing.assert_series_equal(ours["posterior"], paper["posterior"])


def test_the_bayes_factor_is_the_posterior_odds_over_the_prior_odds():
    result = scan(container(structured()[0]), K=2)
    snps, pi = result.snps[result.snps["posterior"] < 0.99], result.estimates["pi"]
    odds = snps["posterior"] / (1 - snps["posterior"]) / (pi / (1 - pi))
    np.testing.assert_allclose(snps["log10_bf"], np.log10(odds), atol=1e-6)
