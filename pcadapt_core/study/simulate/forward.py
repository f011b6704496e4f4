"""The forward phase: mating, migration and selection in simuPOP."""

from typing import Any

import numpy as np
import simuOpt
from numpy.typing import NDArray

from pcadapt_core.study.simulate.model import Evolution
from pcadapt_core.study.simulate.pedigree import NeutralGenomes, founder_haplotypes

# simuPOP picks its compiled module when it is imported. Only one thread is reproducible.
simuOpt.setOptions(optimized=True, alleleType="binary", quiet=True, numThreads=1)
import simuPOP as sim  # noqa: E402


def evolve(evolution: Evolution, frequencies: NDArray[np.float64], seed: int) -> NDArray[np.uint8]:
    """Run the forward phase from the (SNPs, founder populations) frequencies of derived alleles.

    The first SNPs are the selected ones, set after set. Returns the alleles of `evolution.kept`
    random individuals of each deme, with the shape (demes, individuals, 2, SNPs).
    """
    rng = np.random.default_rng(seed)
    sim.getRNG().set("mt19937", int(rng.integers(1, 2**31)))  # The seed 0 would mean no seed.
    start = frequencies[:, evolution.founders]
    n_selected = len(evolution.selection) * evolution.loci_per_set
    population = _found(start[:n_selected], evolution.Ne, rng)
    neutral = NeutralGenomes(start[n_selected:], evolution.Ne, rng)
    _run(population, evolution, neutral, rng)

    demes = range(len(evolution.founders))
    kept = np.concatenate(
        [deme * evolution.Ne + rng.permutation(evolution.Ne)[: evolution.kept] for deme in demes]
    )
    selected = np.array([list(population.individual(int(i)).genotype()) for i in kept], np.uint8)
    alleles = [selected.reshape(len(kept), 2, -1)[..., :n_selected], neutral.haplotypes(kept)]
    return np.concatenate(alleles, axis=2).reshape(len(demes), evolution.kept, 2, -1)


def _found(frequencies: NDArray[np.float64], Ne: int, rng: np.random.Generator) -> Any:
    n_loci, n_demes = frequencies.shape
    # One chromosome per locus: simuPOP links the loci of a chromosome completely.
    population = sim.Population(
        size=[Ne] * n_demes,
        loci=[1] * max(n_loci, 1),
        infoFields=["fitness", "migrate_to", "father_idx", "mother_idx", "born_at"],
    )
    sim.initSex(population, sex=[sim.MALE, sim.FEMALE])
    for deme in range(n_demes if n_loci else 0):
        alleles = founder_haplotypes(frequencies[:, deme], Ne, rng)
        population.setGenotype(alleles.astype(int).ravel().tolist(), deme)
    return population


def _run(
    population: Any, evolution: Evolution, neutral: NeutralGenomes, rng: np.random.Generator
) -> None:
    """Each generation: migrate, set the fitness of everyone, mate, pass on the neutral loci."""
    birth_order = list(range(population.popSize()))
    born_at = np.array(birth_order)
    migration = []

    def number(pop: Any) -> bool:
        pop.setIndInfo(birth_order, "born_at")
        return True

    def locate(pop: Any) -> bool:
        born_at[:] = pop.indInfo("born_at")
        return True

    def inherit(pop: Any) -> bool:
        fathers, mothers = (np.array(pop.indInfo(f), np.intp) for f in ("father_idx", "mother_idx"))
        neutral.inherit(born_at[fathers], born_at[mothers])
        return True

    if np.any(evolution.migration):
        migrate = sim.Migrator(rate=evolution.migration)
        migration = [sim.PyOperator(number), migrate, sim.PyOperator(locate)]
    population.evolve(
        preOps=[*migration, sim.InitInfo(1, infoFields="fitness"), *_selectors(evolution, rng)],
        matingScheme=sim.RandomMating(
            subPopSize=list(population.subPopSizes()),
            ops=[sim.MendelianGenoTransmitter(), sim.ParentsTagger()],
        ),
        postOps=sim.PyOperator(inherit),
        gen=evolution.generations,
    )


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
