"""Migration and mating in simuPOP, whose pedigree the loci outside it follow."""

from collections.abc import Callable
from typing import Any

import numpy as np
import simuOpt
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Index
from pcadapt_core.study.simulate.model import Evolution

# simuPOP picks its compiled module when it is imported. Only one thread is reproducible.
simuOpt.setOptions(optimized=True, alleleType="binary", quiet=True, numThreads=1)
import simuPOP as sim  # noqa: E402


class LifeCycle:
    """Outside simuPOP, each individual is known by its place at birth."""

    def __init__(self, evolution: Evolution, n_loci: int, rng: np.random.Generator) -> None:
        """simuPOP itself holds `n_loci` unlinked loci."""
        sim.getRNG().set("mt19937", int(rng.integers(1, 2**31)))  # The seed 0 would mean no seed.
        self._evolution = evolution
        # One chromosome per locus: simuPOP links the loci of a chromosome completely.
        self.population = sim.Population(
            size=evolution.sizes,
            loci=[1] * max(n_loci, 1),
            infoFields=["fitness", "migrate_to", "father_idx", "mother_idx", "born_at"],
        )
        sim.initSex(self.population, sex=[sim.MALE, sim.FEMALE])
        self._born_at = np.arange(self.population.popSize())

    def fitness_from(self, fitness: Callable[[Index, Index], NDArray[np.float64]]) -> Any:
        """Return a selector that asks `fitness(individuals, their demes)`."""

        def select(pop: Any) -> bool:
            demes = np.repeat(np.arange(pop.numSubPop()), pop.subPopSizes())
            pop.setIndInfo(fitness(self._born_at, demes).tolist(), "fitness")
            return True

        return sim.PyOperator(select)

    def run(self, selectors: list[Any], inherit: Callable[[Index, Index], None]) -> None:
        """Each generation: migrate, set the fitness of everyone, mate, and call `inherit`."""

        def report_parents(pop: Any) -> bool:
            fathers, mothers = _field(pop, "father_idx"), _field(pop, "mother_idx")
            mothers = np.where(mothers < 0, fathers, mothers)  # A selfed offspring has one parent.
            inherit(self._born_at[fathers], self._born_at[mothers])
            return True

        self.population.evolve(
            preOps=[*self._migration(), sim.InitInfo(1, infoFields="fitness"), *selectors],
            matingScheme=self._mating(),
            postOps=sim.PyOperator(report_parents),
            gen=self._evolution.generations,
        )

    def _migration(self) -> list[Any]:
        if not np.any(self._evolution.migration):
            return []
        birth_order = [float(place) for place in range(len(self._born_at))]

        def number(pop: Any) -> bool:
            pop.setIndInfo(birth_order, "born_at")
            return True

        def locate(pop: Any) -> bool:
            self._born_at = _field(pop, "born_at")
            return True

        migrate = sim.Migrator(rate=self._evolution.migration)
        return [sim.PyOperator(number), migrate, sim.PyOperator(locate)]

    def _mating(self) -> Any:
        sizes, selfing = list(self.population.subPopSizes()), self._evolution.selfing
        crossed = [sim.MendelianGenoTransmitter(), sim.ParentsTagger()]
        if not selfing:
            return sim.RandomMating(subPopSize=sizes, ops=crossed)
        selfed = [sim.SelfingGenoTransmitter(), sim.ParentsTagger()]
        schemes = [
            sim.SelfMating(ops=selfed, weight=selfing),
            sim.RandomMating(ops=crossed, weight=1 - selfing),
        ]
        return sim.HeteroMating(schemes, subPopSize=sizes)


def kept_individuals(evolution: Evolution, rng: np.random.Generator) -> Index:
    """Return `evolution.kept` random individuals of each deme in turn."""
    firsts = np.cumsum([0, *evolution.sizes[:-1]])
    chosen = [rng.permutation(size)[: evolution.kept] for size in evolution.sizes]
    return (firsts[:, None] + chosen).ravel()


def _field(pop: Any, name: str) -> Index:
    return np.fromiter(pop.indInfo(name), np.float64, pop.popSize()).astype(np.intp)
