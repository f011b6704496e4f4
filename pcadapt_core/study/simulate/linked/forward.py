"""The forward phase of whole chromosomes, in demes or in continuous space."""

import itertools
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Array, Index
from pcadapt_core.study.simulate.life_cycle import LifeCycle, kept_individuals
from pcadapt_core.study.simulate.linked.background import BackgroundSelection
from pcadapt_core.study.simulate.linked.founders import Founders
from pcadapt_core.study.simulate.linked.genetic_map import morgans
from pcadapt_core.study.simulate.linked.meiosis import LinkedGenomes
from pcadapt_core.study.simulate.linked.selection import KINDS, HardSweeps, Pressure, Selection
from pcadapt_core.study.simulate.linked.space import Space
from pcadapt_core.study.simulate.model import Adaptation, Evolution, Genome, Landscape

# The inversion lies on the first arm of chromosome 1, and is common enough to shape a component.
_INVERSION_START, _INVERSION_FREQUENCY = 0.05, 0.3

Stored = dict[str, NDArray[Any]]
"""The `packed` (demes, individuals, 2, bytes) haplotypes that are kept, and their map.

The map has each SNP's `chrom`, `pos`, `locus_set` (0 unless it is locally adaptive) and `cm`. The
inversion has no length in `cm`, since it is inherited as one locus.
"""


def evolve_linked(
    evolution: Evolution, genome: Genome, adaptation: Adaptation, founders: Founders, seed: int
) -> Stored:
    rng = np.random.default_rng(seed)
    cycle = LifeCycle(evolution, n_loci=0, rng=rng)
    demes = list(itertools.starmap(slice, itertools.pairwise(np.cumsum([0, *evolution.sizes]))))
    pressure = Pressure(np.array(evolution.selection), evolution.loci_per_set, demes)
    population = _Population(evolution, genome, adaptation, founders, pressure, rng)
    cycle.run([cycle.fitness_from(population.fitness)], population.inherit)
    return population.stored(kept_individuals(evolution, rng).reshape(len(demes), -1))


def evolve_in_space(
    evolution: Evolution,
    genome: Genome,
    adaptation: Adaptation,
    landscape: Landscape,
    founders: Founders,
    seed: int,
) -> Stored:
    """Cells stand for demes. `places` has each kept individual's coordinates and environment."""
    rng = np.random.default_rng(seed)
    (size,), ((s,),) = evolution.sizes, evolution.selection
    space = Space(landscape, size, rng)
    pressure = Pressure(s * space.environment[None], evolution.loci_per_set, [slice(None)] * size)
    population = _Population(evolution, genome, adaptation, founders, pressure, rng)
    everybody = np.arange(size)
    for _ in range(evolution.generations):
        population.inherit(*space.parents(population.fitness(everybody, everybody)))
    kept = space.kept_in_cells(evolution.kept)
    return population.stored(kept) | {"places": space.places[kept]}


class _Population:
    """Everybody's chromosomes, and all the selection that acts on them."""

    def __init__(
        self,
        evolution: Evolution,
        genome: Genome,
        adaptation: Adaptation,
        founders: Founders,
        pressure: Pressure,
        rng: np.random.Generator,
    ) -> None:
        self._chrom, self._pos = founders["chrom"], founders["pos"]
        places = morgans(genome, self._pos)
        self._cm, self._renews = 100 * places, adaptation.new_mutations
        self._genomes = LinkedGenomes(
            _found(founders, evolution, rng), self._chrom, evolution.scale * places, rng
        )
        allowed = np.arange(len(founders))
        if adaptation.inversion:
            self._invert(_INVERSION_START * genome.length, adaptation.inversion, rng)
            allowed = allowed[self._chrom != 1]

        self._local = KINDS[adaptation.kind](pressure, self._genomes, allowed, rng)
        self._selections: list[Selection | BackgroundSelection] = [self._local]
        allowed = np.setdiff1d(allowed, self._local.sites)
        if adaptation.shared_sweeps:
            everywhere = np.full_like(pressure.strength[:1], pressure.strength.max())
            shared = replace(pressure, strength=everywhere, loci_per_set=adaptation.shared_sweeps)
            self._selections.append(HardSweeps(shared, self._genomes, allowed, rng))
            allowed = np.setdiff1d(allowed, self._selections[-1].sites)
        if adaptation.deleterious:
            self._selections.append(BackgroundSelection(adaptation, self._genomes, allowed, rng))

    def fitness(self, individuals: Index, demes: Index) -> Array:
        return np.prod([one.fitness(individuals, demes) for one in self._selections], axis=0)

    def inherit(self, fathers: Index, mothers: Index) -> None:
        self._genomes.inherit(fathers, mothers)
        if self._renews:
            selected = np.concatenate([one.sites for one in self._selections])
            self._genomes.mutate(np.setdiff1d(self._genomes.lost(), selected))

    def stored(self, kept: Index) -> Stored:
        locus_set = np.zeros(len(self._pos), np.int64)
        locus_set[self._local.sites] = self._local.sets + 1
        loci = {"chrom": self._chrom, "pos": self._pos, "cm": self._cm, "locus_set": locus_set}
        return {"packed": self._genomes.packed[kept], **loci}

    def _invert(self, start: float, length: int, rng: np.random.Generator) -> None:
        on_first, cm = self._chrom == 1, self._cm
        first, stop = np.searchsorted(self._pos[on_first], [start, start + length])
        carriers = rng.random(self._genomes.packed.shape[:2]) < _INVERSION_FREQUENCY
        self._genomes.invert(range(first, stop), carriers)
        cm[on_first] -= np.clip(cm[on_first], cm[first], cm[stop - 1]) - cm[first]


def _found(founders: Founders, evolution: Evolution, rng: np.random.Generator) -> NDArray[np.uint8]:
    """Return (individuals, 2, bytes): each deme pairs its population's haplotypes at random."""
    sizes = dict(sorted(zip(evolution.founders, evolution.sizes, strict=True)))
    edges, demes = 2 * np.cumsum([0, *sizes.values()]), []
    for population in evolution.founders:
        first, stop = edges[population : population + 2]
        size = stop - first
        bits = np.unpackbits(founders["alleles"][:, first // 8 : (stop + 7) // 8], axis=1)
        haplotypes = np.packbits(np.ascontiguousarray(bits[:, first % 8 :][:, :size].T), axis=1)
        demes.append(rng.permutation(haplotypes).reshape(size // 2, 2, -1))
    return np.concatenate(demes)
