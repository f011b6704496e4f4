"""The forward phase of unlinked SNPs. The selected ones are loci of simuPOP's own."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Array
from pcadapt_core.common.messages import InputError
from pcadapt_core.study.simulate.life_cycle import LifeCycle, kept_individuals, sim
from pcadapt_core.study.simulate.model import Evolution
from pcadapt_core.study.simulate.pedigree import NeutralGenomes, founder_haplotypes


def evolve(evolution: Evolution, frequencies: NDArray[np.float64], seed: int) -> NDArray[np.uint8]:
    """Run the forward phase from the (SNPs, founder populations) frequencies of derived alleles.

    The first SNPs are the selected ones, set after set. Returns the alleles of `evolution.kept`
    random individuals of each deme, with the shape (demes, individuals, 2, SNPs).
    """
    rng = np.random.default_rng(seed)
    n_demes = len(evolution.founders)
    n_selected = len(evolution.selection) * evolution.loci_per_set
    cycle = LifeCycle(evolution, n_selected, rng)
    if evolution.selected_min_maf:
        frequencies = _common_first(frequencies, n_selected, evolution.selected_min_maf)
    start = _evened_out(frequencies, evolution.founder_variance)[:, evolution.founders]
    if n_selected:
        for deme, size in enumerate(evolution.sizes):
            founders = founder_haplotypes(start[:n_selected, deme], size, rng)
            cycle.population.setGenotype(founders.astype(int).ravel().tolist(), deme)
    neutral = NeutralGenomes(start[n_selected:], evolution.sizes, rng)
    cycle.run(_selectors(evolution, rng), neutral.inherit)

    kept = kept_individuals(evolution, rng)
    genotypes = [list(cycle.population.individual(int(i)).genotype()) for i in kept]
    selected = np.array(genotypes, np.uint8).reshape(len(kept), 2, -1)[..., :n_selected]
    alleles = np.concatenate([selected, neutral.haplotypes(kept)], axis=2)
    return alleles.reshape(n_demes, evolution.kept, 2, -1)


def _common_first(frequencies: Array, count: int, least_maf: float) -> Array:
    """Move the first `count` SNPs with a commoner minor allele to the front."""
    overall = frequencies.mean(axis=1)
    common = np.flatnonzero(np.minimum(overall, 1 - overall) > least_maf)[:count]
    if len(common) < count:
        raise InputError(f"only {len(common)} SNPs are common enough to be selected; raise 'snps'")
    return np.vstack([frequencies[common], np.delete(frequencies, common, axis=0)])


def _evened_out(frequencies: NDArray[np.float64], variance: float) -> NDArray[np.float64]:
    """Shrink each SNP's frequencies towards their mean, to this share of their variance.

    At equilibrium that variance is nearly inverse to the rate of migration, so this stands in for a
    neutral phase with more migration, which would take msprime several times as long.
    """
    if variance == 1:
        return frequencies
    mean = frequencies.mean(axis=1, keepdims=True)
    return np.asarray(mean + np.sqrt(variance) * (frequencies - mean))


def _selectors(evolution: Evolution, rng: np.random.Generator) -> list[Any]:
    """One selector per deme, with the fitnesses 1, 1 + s/2 and 1 + s at each of its loci."""
    advantages = np.repeat(evolution.selection, evolution.loci_per_set, axis=0)
    flipped = (rng.random(len(advantages)) < 0.5) & (evolution.favoured == "random")
    mode = {"multiplicative": sim.MULTIPLICATIVE, "additive": sim.ADDITIVE}[evolution.loci_combine]
    selectors = []
    for deme, column in enumerate(advantages.T.tolist()):
        loci = [
            sim.MaSelector(loci=locus, wildtype=int(flipped[locus]), fitness=[1, 1 + s / 2, 1 + s])
            for locus, s in enumerate(column)
            if s
        ]
        if loci:
            selectors.append(sim.MlSelector(loci, mode=mode, subPops=[deme]))
    return selectors
