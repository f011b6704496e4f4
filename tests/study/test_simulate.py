"""The simulators against theory, and the pedigree shortcut against plain simuPOP."""

from dataclasses import replace

import msprime
import numpy as np
import pytest
from scipy import stats

from pcadapt_core import InputError
from pcadapt_core.study.simulate.forward import evolve
from pcadapt_core.study.simulate.graphs import deme, graph
from pcadapt_core.study.simulate.model import Ancestry, Evolution, Sampling
from pcadapt_core.study.simulate.neutral import demography_of, founder_frequencies
from pcadapt_core.study.simulate.sampling import draw_sample
from pcadapt_core.study.simulate.scenarios import SCENARIOS
from pcadapt_core.study.simulate.standin import draw_stand_in

GRID = SCENARIOS["stepping_stone"]


def isolated(demes, Ne, generations, *, s=0.0, loci=0, **changes):
    settings = {"founders": [0] * demes, "migration": np.zeros((demes, demes)).tolist()} | changes
    return Evolution(
        sizes=[Ne] * demes,
        generations=generations,
        selection=[[s] * demes],
        loci_per_set=loci,
        kept=Ne,
        **settings,
    )


def split(time, haplotypes, min_maf):
    history = graph([deme("A", 1000), deme("B", 1000, (time, "A"))])
    return Ancestry(graph=history, haplotypes=dict.fromkeys("AB", haplotypes), min_maf=min_maf)


def final_frequencies(evolution, start, seed=1):
    return evolve(evolution, start, seed).mean(axis=(1, 2))


def hudson_fst(p, q, haplotypes):
    between = p * (1 - q) + q * (1 - p)
    within = (p * (1 - p) + q * (1 - q)) * haplotypes / (haplotypes - 1)
    return 1 - within.sum() / between.sum()


def test_a_split_gives_the_drift_of_its_age_and_only_common_alleles():
    ancestry = split(200, haplotypes=40, min_maf=0.05)
    frequencies = founder_frequencies(ancestry, 3000, 1)
    assert hudson_fst(*frequencies.T, 40) == pytest.approx(1 - np.exp(-200 / 2000), rel=0.15)
    assert np.abs(frequencies.mean(axis=1) - 0.5).max() < 0.45


def test_mutations_fall_on_branches_by_length():
    ancestry = split(0, haplotypes=20, min_maf=0)
    copies = (founder_frequencies(ancestry, 4000, 2).sum(axis=1) * 20).round()
    # The neutral spectrum is 1 / i. One SNP per tree weighs short trees, and so singletons, more.
    expected = 1 / np.arange(1, 40) / (1 / np.arange(1, 40)).sum()
    np.testing.assert_allclose(np.bincount(copies.astype(int))[1:5] / 4000, expected[:4], rtol=0.2)


def test_selected_snps_are_drawn_among_the_common_and_rare_ones_stay_neutral():
    start = np.tile([[0.001], [0.5]], (20, 1))
    evolution = isolated(1, 500, 1, s=0.1, loci=10, selected_min_maf=0.05)
    (found,) = final_frequencies(evolution, start)
    assert (found[:10] > 0.4).all()
    assert (found[10:] < 0.05).sum() == 20
    with pytest.raises(InputError, match="only 20 SNPs are common enough"):
        evolve(replace(evolution, loci_per_set=21), start, 1)


def test_the_grid_is_isolated_by_distance():
    settings = GRID.declared() | {"side": 4, "peak": 1, "haplotypes": 12}
    frequencies = founder_frequencies(GRID.design(settings).ancestry, 400, 1).T
    fst = [
        np.mean([hudson_fst(frequencies[i], frequencies[i + 4 * d], 12) for i in range(4)])
        for d in (1, 2, 3)
    ]
    assert fst == sorted(fst)
    # On a lattice, neighbours have F / (1 - F) near 1 / (4 N M), with M the rate of emigration.
    assert 0.6 / 32 < fst[0] / (1 - fst[0]) < 2 / 32


def test_the_papers_gradient_peaks_in_the_lower_right_quarter():
    scenario = GRID.design(GRID.declared())
    (s,), migration = scenario.evolution.selection, np.array(scenario.evolution.migration)
    assert scenario.sampling.coordinates[np.argmax(s)] == [7, 4]
    assert [s.count(value) for value in (0.1, 0.05, 0.025, 0)] == [1, 4, 8, 87]
    assert 4 * 1000 * migration.max() == 8
    assert (migration > 0).sum() == 360


def test_neutral_loci_drift_at_the_wright_fisher_rate():
    final = final_frequencies(isolated(6, 100, 30), np.full((2000, 1), 0.3))
    assert final.mean() == pytest.approx(0.3, abs=0.01)
    assert final.var() / 0.21 == pytest.approx(1 - (1 - 1 / 200) ** 31, rel=0.06)


@pytest.mark.parametrize("favoured", ["derived", "random"])
def test_selected_loci_follow_the_deterministic_trajectory(favoured):
    expected = np.array([0.4, 0.6])
    for _ in range(25):
        expected += 0.05 * expected * (1 - expected) / (1 + 0.1 * expected)
    evolution = isolated(1, 3000, 25, s=0.1, loci=20, favoured=favoured)
    (final,) = final_frequencies(evolution, np.full((21, 1), 0.4))[:, :20]
    rose = final > 0.4
    assert final[rose].mean() == pytest.approx(expected[0], abs=0.03)
    assert (
        rose.all()
        if favoured == "derived"
        else 1 - final[~rose].mean() == pytest.approx(expected[1], abs=0.03)
    )


def test_selection_acts_in_its_own_deme_only_and_adds_up_to_less():
    evolution = replace(isolated(2, 500, 20, loci=60), selection=[[0.2, 0]])
    start = np.full((61, 1), 0.5)
    selected, spared = final_frequencies(evolution, start)[:, :60].mean(axis=1)
    added = final_frequencies(replace(evolution, loci_combine="additive"), start)[0, :60].mean()
    assert spared == pytest.approx(0.5, abs=0.03)
    assert 0.52 < added < 0.62 < 0.75 < selected


def test_loci_that_follow_the_pedigree_are_like_those_inside_simupop():
    migration = [[0, 0.03, 0], [0.03, 0, 0.03], [0, 0.03, 0]]
    evolution = isolated(3, 30, 12, loci=1500, migration=migration, founders=[0, 1, 1])
    haplotypes = evolve(evolution, np.tile([0.9, 0.2], (3000, 1)), 3)
    inside, outside = np.split(haplotypes.sum(axis=2).reshape(90, -1), 2, axis=1)
    # The two sets share one pedigree, so they must agree on each individual's ancestry and kin.
    np.testing.assert_allclose(inside.mean(axis=1), outside.mean(axis=1), atol=0.1)
    assert np.corrcoef(np.cov(inside).ravel(), np.cov(outside).ravel())[0, 1] > 0.95
    assert stats.ks_2samp(inside[:30].sum(axis=0), outside[:30].sum(axis=0)).pvalue > 0.001
    assert outside[:30].mean() < 1.7, "migrants carry their neutral loci"


def test_one_seed_fixes_the_forward_phase():
    evolution, start = isolated(2, 30, 5, s=0.1, loci=3), np.full((70, 1), 0.5)
    first, again, other = (evolve(evolution, start, seed) for seed in (0, 0, 1))
    assert (first == again).all()
    assert (first != other).any()


def test_a_sample_hides_the_truth_unless_a_block_is_asked_for():
    haplotypes = np.zeros((2, 40, 2, 500), np.uint8)
    haplotypes[0, ..., :100] = 1
    sampling = Sampling(names=["a", "b"], sizes=[40, 10], missing=[0, 0.3])
    genotypes, truth = draw_sample(haplotypes, sampling, 2, 50, 1)
    assert (genotypes.dosages()[:, 0] == 2 * truth["selected"]).all()
    assert truth["selected"][:100].sum() < 40
    assert not genotypes.placed.any()
    assert (genotypes.dosages()[:, 40:] < 0).mean() == pytest.approx(0.3, abs=0.03)
    genotypes, truth = draw_sample(haplotypes, replace(sampling, block=True, admixed=0.5), 2, 50, 1)
    assert truth["selected"][:100].all()
    ancestry = genotypes.dosages()[:100, :40].mean(axis=0) / 2
    assert ancestry[:20].mean() == pytest.approx(0.75, abs=0.1)
    assert (ancestry[20:] == 1).all()


def test_selfing_gives_wrights_inbreeding_coefficient():
    (alleles,) = evolve(isolated(1, 500, 12, selfing=0.8), np.full((500, 1), 0.5), 1)
    p, heterozygous = alleles.mean(axis=(0, 1)), (alleles.sum(axis=1) == 1).mean()
    assert 1 - heterozygous / (2 * p * (1 - p)).mean() == pytest.approx(0.8 / (2 - 0.8), abs=0.04)


def test_each_founding_of_an_expansion_loses_diversity():
    expansion = SCENARIOS["expansion"]
    demography = demography_of(expansion.design(expansion.declared()).ancestry)
    trees = msprime.sim_ancestry(
        {0: 9, 7: 9}, demography=demography, num_replicates=500, random_seed=1
    )
    source, front = sum(t.diversity([t.samples(0), t.samples(7)], mode="branch") for t in trees)
    # Seven foundings, each by ten individuals.
    assert front / source == pytest.approx(np.exp(-7 / 20), rel=0.1)


def test_flawed_samples_are_a_duplicate_siblings_and_an_excess_of_heterozygotes():
    haplotypes = np.random.default_rng(1).integers(2, size=(2, 10, 2, 5000), dtype=np.uint8)
    flaws = {"duplicates": 1, "siblings": 2, "contaminated": 1}
    sampling = Sampling(names=["a", "b"], sizes=[3, 3], missing=[0, 0], **flaws)
    dosages = draw_sample(haplotypes, sampling, 0, 0, 1)[0].dosages().T
    related = np.corrcoef(dosages)
    assert (dosages[0] != dosages[6]).mean() == pytest.approx(0.01, abs=0.005)
    assert related[7, 8] == pytest.approx(0.5, abs=0.05)
    assert np.abs(related[7:, :6]).max() < 0.06
    assert (dosages[9] == 1).mean() == pytest.approx(0.5 + 0.5 * 0.25, abs=0.02)


def test_a_stand_in_has_the_frequencies_of_its_counts(tmp_path):
    count, total = np.uint8([[2, 150], [0, 0], [1, 1]]), np.uint8([[10, 200], [0, 8], [2, 2]])
    np.savez(
        tmp_path / "c.npz",
        count=count,
        total=total,
        population=["a", "b"],
        n_individuals=[900, 900],
    )
    (tmp_path / "s.tsv").write_text(
        "a\tb\tc\td\te\nrs1\t1\t5\tA\tC\nrs2\t1\t9\tA\tC\nrs3\tNA\tNA\tA\tC\n"
    )
    dosages = draw_stand_in(tmp_path / "c.npz", tmp_path / "s.tsv", 1).dosages()
    np.testing.assert_allclose(
        dosages.reshape(2, 2, 900).mean(axis=2), [[0.4, 1.5], [-1, 0]], atol=0.06
    )
