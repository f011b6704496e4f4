"""The learned scan against closed forms and known truth."""

import numpy as np
import pytest
from scipy import stats

from pcadapt_core import scan
from pcadapt_core.evidence.outlier.folds import Folds, make_folds
from pcadapt_core.evidence.outlier.mixture import Alternatives, learn
from pcadapt_core.scanning import run
from pcadapt_core.scanning.methods import METHODS, resolve_options
from pcadapt_core.stats.directions import clade_sums
from pcadapt_core.stats.multivariate_t import fit_tails
from tests.synthetic import container, structured

RNG = np.random.default_rng


def neutral(df, dimensions, size, seed=0):
    return stats.multivariate_t(shape=np.eye(dimensions), df=df).rvs(size, RNG(seed)).T


def test_the_ratios_are_those_of_scipys_densities():
    direction, h = np.array([0.6, 0.0, 0.8]), 2 * neutral(7, 3, 50)
    shapes = [np.eye(3) + a * np.outer(direction, direction) for a in (4, 16, 64)]
    shapes += [2 * np.eye(3), 5 * np.eye(3), np.eye(3)]
    densities = np.array([stats.multivariate_t(shape=s, df=7).logpdf(h.T) for s in shapes])
    mixture = Alternatives.prior(7, [direction[None]])
    terms, top = mixture.weighted_ratios(h)
    ratios = np.log(terms / mixture.weights[:, None]) + top
    np.testing.assert_allclose(ratios, densities[:-1] - densities[-1], atol=1e-3)


@pytest.mark.parametrize("df", [8, 1000])
def test_in_one_dimension_the_p_value_is_students(df):
    h = np.linspace(0.5, 6, 12)[None]
    ours = Alternatives.prior(df, [np.ones((1, 1))]).test(RNG(0)).neg_log10_p(h)
    np.testing.assert_allclose(ours, -np.log10(2 * stats.t.sf(h[0], df)), rtol=0.02)


def test_p_values_are_uniform_under_the_neutral_law():
    mixture = Alternatives.prior(12, [np.eye(4)[:2]])
    p = 10 ** -mixture.test(RNG(1)).neg_log10_p(neutral(12, 4, 200_000))
    for level in (0.1, 0.01, 0.001):
        assert (p < level).mean() == pytest.approx(level, rel=0.2)


def test_em_finds_the_direction_of_the_outliers():
    h, direction = neutral(1000, 5, 3000), np.array([0, 0, 1, -1, 1]) / np.sqrt(3)
    h[:, :80] += np.outer(direction, RNG(1).normal(0, 5, 80))
    fitted = learn(Alternatives.prior(1000, [np.eye(5)[:2]]), h, np.ones(3000))
    weights = fitted.weights[:-2].reshape(-1, 3).sum(axis=1)
    assert weights[np.abs(fitted.directions @ direction) > 0.95].sum() > 0.5


@pytest.mark.parametrize("df", [6, 15])
def test_the_neutral_tails_are_recovered(df):
    scale, fitted = fit_tails(3 * (neutral(df, 4, 30_000) ** 2).sum(axis=0), 4)
    assert scale == pytest.approx(3, rel=0.06)
    assert fitted == pytest.approx(df, rel=0.35)


def test_clades_are_the_branches_of_the_deepest_splits():
    points = np.array([[0.0], [0.1], [1.0], [9.0], [9.1]])
    members = {tuple(np.flatnonzero(row)) for row in clade_sums(points, np.eye(5), 2)}
    assert members == {(0, 1, 2), (3, 4), (0, 1), (2,)}


@pytest.mark.parametrize("labels", [False, True])
def test_the_false_discovery_rate_holds(labels):
    called = []
    for seed in range(6):
        dosages, homes = structured(seed, sizes=(25,) * 4, n_snps=3000, planted=40)
        called += list(scan(container(dosages, homes), "learned", labels=labels).outliers().index)
    assert np.sum(np.array(called) < 40) >= 230
    assert np.mean(np.array(called) >= 40) < 0.15


def test_one_haplotype_lies_in_one_fold_and_teaches_once_though_it_has_no_map():
    dosages, _ = structured(sizes=(50, 50), n_snps=3000, planted=0, fst=0.1)
    copies, distances = np.arange(100, 3000, 150), RNG(0).random(3000)
    dosages[:, copies], distances[copies] = dosages[:, [100]], 2
    model = run.fit(
        container(dosages), METHODS["learned"], resolve_options("learned", {"K": 1}), max
    ).model
    folds = make_folds(model, distances, False, RNG(1))
    assert (len(set(folds.fold[copies])), folds.is_training[copies].sum()) == (1, 1)
    assert np.delete(folds.is_training == model.null_snps, copies).all()


def test_two_small_populations_keep_their_power_whatever_the_seed():
    for seed in range(8):
        dosages, _ = structured(seed, sizes=(15, 15), n_snps=5000, planted=25, fst=0.1)
        assert (scan(container(dosages), "learned").outliers().index < 25).sum() >= 3


def test_rare_alleles_in_many_small_groups_are_seldom_called():
    called = 0
    for seed in range(4):
        rng, homes = RNG(seed), np.repeat(np.arange(25), 4)
        ancestral = rng.uniform(0.05, 0.95, 5000)
        dosages = rng.binomial(2, rng.beta(9 * ancestral, 9 * (1 - ancestral), (25, 5000))[homes])
        called += len(scan(container(dosages, homes), "learned").outliers())
    assert called <= 2


def test_a_block_lies_in_one_fold_and_its_best_snp_alone_teaches():
    joined, block = Folds(None, np.arange(6) % 4, np.ones(6, bool)), np.arange(6) < 4
    joined.join_block(block, np.array([1.0, 2, 9, 3, 20, 1]))
    assert list(joined.fold) == [2, 2, 2, 2, 0, 1]
    assert list(np.flatnonzero(joined.is_training)) == [2, 4, 5]
