"""Whole chromosomes against theory, and a planted sweep from the config to its score."""

import numpy as np
import pytest
from scipy.special import gamma

from pcadapt_core.study.evaluate.studies import study_table
from pcadapt_core.study.simulate.graphs import deme, graph
from pcadapt_core.study.simulate.linked.forward import evolve_linked
from pcadapt_core.study.simulate.linked.founders import founder_genomes
from pcadapt_core.study.simulate.linked.genetic_map import morgans
from pcadapt_core.study.simulate.linked.meiosis import LinkedGenomes
from pcadapt_core.study.simulate.model import Adaptation, Ancestry, Evolution, Genome
from tests.study.running import plan, run_rows

pytestmark = pytest.mark.slow

TINY = """
studies:
  tiny:
    methods: [find, fst]
    auto_K: true
    replicates: 1
    cases:
      sweep:
        {scenario: linked_tree, adaptation: hard, selected: 1, s: 0.8, generations: 35, T: 20,
         Ne: 500, snps: 4000, chromosomes: 4, near: 5}
"""


def founders_of(Ne, genome, snps, min_maf=0.05):
    ancestry = Ancestry(graph=graph([deme("A", Ne)]), haplotypes={"A": 2 * Ne}, min_maf=min_maf)
    return founder_genomes(ancestry, genome, snps, 1)


def evolved(founders, genome, Ne, generations, *, kind="soft", s=(0,), loci=0, inversion=0, seed=1):
    evolution = Evolution(
        sizes=[Ne] * len(s),
        generations=generations,
        founders=[0] * len(s),
        migration=np.zeros((len(s), len(s))).tolist(),
        selection=[list(s)],
        loci_per_set=loci,
        kept=Ne,
    )
    adaptation = Adaptation(kind=kind, inversion=inversion)
    result = evolve_linked(evolution, genome, adaptation, founders, seed)
    alleles = np.unpackbits(result["packed"], axis=-1, count=len(founders))
    return alleles.reshape(len(s), 2 * Ne, -1).astype(float), result


def diversity(haplotypes):
    return 2 * haplotypes.var(axis=0)


def test_linkage_disequilibrium_decays_with_distance_as_ohta_and_kimura_found():
    Ne, genome = 100, Genome(chromosomes=30, length=20_000_000, cm_per_mb=1, cold_share=0)
    founders = founders_of(Ne, genome, 9000, min_maf=0)
    (haplotypes,), result = evolved(founders, genome, Ne, 1)
    pairs = []
    for chrom in range(1, 31):
        here = result["chrom"] == chrom
        D, (i, j) = np.cov(haplotypes[:, here].T, bias=True), np.triu_indices(here.sum(), 1)
        rho = 4 * Ne * (result["cm"][here][j] - result["cm"][here][i]) / 100
        pairs.append([rho, D[i, j] ** 2, D[i, i] * D[j, j]])
    rho, squares, scale = np.hstack(pairs)
    expected = (10 + rho) / (22 + 13 * rho + rho**2) + 1 / (2 * Ne)
    for low, high in ((0, 2), (4, 10), (20, 40)):
        band = (low < rho) & (rho < high)
        found = squares[band].sum() / scale[band].sum()
        assert found == pytest.approx(expected[band].mean(), rel=0.15)


def test_linkage_disequilibrium_decays_with_time_as_hill_and_robertson_found():
    Ne, genome = 200, Genome(chromosomes=40, length=10_000_000, cm_per_mb=1, cold_share=0)
    founders = founders_of(Ne, genome, 4000)
    before = np.unpackbits(founders["alleles"], axis=1, count=2 * Ne)
    (after,), result = evolved(founders, genome, Ne, 30)
    pairs = []
    for chrom in range(1, 41):
        here = result["chrom"] == chrom
        i, j = np.triu_indices(here.sum(), 1)
        r = (result["cm"][here][j] - result["cm"][here][i]) / 100
        pairs.append([r, np.cov(before[here])[i, j], np.cov(after[:, here].T)[i, j]])
    r, old, new = np.hstack(pairs)
    expected = old * ((1 - r) * (1 - 1 / (2 * Ne))) ** 30
    for low, high in ((0, 0.005), (0.01, 0.03), (0.04, 0.1)):
        band = (low < r) & (r < high)
        kept, predicted = (D[band] @ old[band] / (old[band] @ old[band]) for D in (new, expected))
        assert kept == pytest.approx(predicted, abs=0.06)


def test_a_hard_sweep_removes_diversity_as_stephan_wiehe_and_lenski_found():
    Ne, s, generations = 500, 0.6, 80
    genome = Genome(chromosomes=1, length=100_000_000, cm_per_mb=1, cold_share=0)
    founders = founders_of(Ne, genome, 1500)
    before = diversity(np.unpackbits(founders["alleles"], axis=1, count=2 * Ne).T)
    rows = []
    for seed in range(40):
        (after,), result = evolved(
            founders, genome, Ne, generations, kind="hard", s=[s], loci=1, seed=seed
        )
        (site,) = np.flatnonzero(result["locus_set"])
        assert after[:, site].mean() > 0.95
        rows.append([np.abs(result["cm"] - result["cm"][site]) / 100, diversity(after), before])
    r, after, before = np.hstack(rows)
    # Their equation for a sweep that grows at the rate h, from the 1 / (4 Ne h) at which one that
    # escapes loss seems to start. Drift then takes its usual share.
    h = np.log(1 + s / 2)
    power, start = 2 * r / h, 1 / (4 * Ne * h)
    identical = np.where(power < 1, start**power * gamma(1 - power.clip(max=0.9)), 0)
    expected = (1 - identical) * (1 - 1 / (2 * Ne)) ** generations
    for low, high in ((0, 0.005), (0.01, 0.03), (0.04, 0.08), (0.2, 0.5)):
        band = (low < r) & (r < high)
        assert after[band].sum() / before[band].sum() == pytest.approx(
            expected[band].mean(), abs=0.1
        )


def test_crossovers_follow_haldanes_map_with_its_cold_middle():
    genome = Genome(chromosomes=2, length=100_000_000, cm_per_mb=1, cold_share=0.2)
    pos, chrom = np.tile(np.arange(101) * 1_000_000, 2), np.repeat([1, 2], 101)
    parents = np.zeros((20_000, 2, 26), np.uint8)
    parents[:, 1] = 255
    genomes = LinkedGenomes(parents, chrom, morgans(genome, pos), np.random.default_rng(1))
    genomes.inherit(np.arange(20_000), np.arange(20_000))
    gametes = genomes.alleles(np.arange(202)).reshape(-1, 202)
    for first, second, distance in ((3, 23, 0.2), (40, 60, 0.01), (0, 100, 0.81), (100, 101, 99)):
        recombined = (gametes[:, first] != gametes[:, second]).mean()
        assert recombined == pytest.approx((1 - np.exp(-2 * distance)) / 2, rel=0.1)
    assert gametes.mean() == pytest.approx(0.5, abs=0.01)


def test_an_inversion_stays_one_haplotype_while_the_rest_recombines():
    genome = Genome(chromosomes=2, length=40_000_000, cm_per_mb=1, cold_share=0)
    (haplotypes,), result = evolved(founders_of(200, genome, 600), genome, 200, 40, inversion=10**7)
    inside = (result["chrom"] == 1) & (result["pos"] >= 2e6) & (result["pos"] < 12e6)
    carriers = haplotypes[haplotypes[:, inside.argmax()] == 1]
    assert 20 < len(carriers) < 380
    assert diversity(carriers[:, inside]).max() == 0
    assert diversity(carriers[:, ~inside]).mean() > 0.15
    assert np.ptp(result["cm"][inside]) == pytest.approx(0, abs=1e-9)


def test_a_soft_sweep_rises_at_home_only_and_a_trait_moves_many_loci_there():
    genome = Genome(chromosomes=4, length=80_000_000, cm_per_mb=1, cold_share=0.1)
    founders = founders_of(300, genome, 2000)
    (home, away), result = evolved(founders, genome, 300, 40, s=[0.4, 0], loci=4)
    causal = result["locus_set"] > 0
    assert away[:, causal].mean() < 0.3 < 0.9 < home[:, causal].mean()

    (home, away), result = evolved(founders, genome, 300, 40, kind="polygenic", s=[5, 0], loci=20)
    causal, shift = result["locus_set"] > 0, (home.mean(axis=0) - away.mean(axis=0)) ** 2
    assert causal.sum() == 20
    assert shift[causal].mean() > 2.5 * shift[~causal].mean()


def test_planted_sweeps_are_recovered(tmp_path):
    planned = plan(TINY)
    table = study_table(run_rows(planned, planned.studies["tiny"], tmp_path)).set_index("method")
    assert set(table["unit"]) == {"region"}
    # Four sites in 300 cM: a ranking by chance has an average precision near 0.15.
    assert table["average_precision"].min() > 0.6
    assert table["power"]["find"] >= 0.5
