"""The forward phase of whole chromosomes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.study.simulate.life_cycle import LifeCycle, kept_individuals
from pcadapt_core.study.simulate.linked.founders import Founders
from pcadapt_core.study.simulate.linked.genetic_map import morgans
from pcadapt_core.study.simulate.linked.meiosis import LinkedGenomes
from pcadapt_core.study.simulate.linked.selection import KINDS
from pcadapt_core.study.simulate.model import Adaptation, Evolution, Genome

# The inversion lies on the first arm of chromosome 1, and is common enough to shape a component.
_INVERSION_START, _INVERSION_FREQUENCY = 0.05, 0.3


def evolve_linked(
    evolution: Evolution, genome: Genome, adaptation: Adaptation, founders: Founders, seed: int
) -> dict[str, NDArray[Any]]:
    """Return the `packed` (demes, individuals, 2, bytes) haplotypes that are kept, and their map.

    The map has each SNP's `chrom`, `pos`, `locus_set` (0 if neutral) and `cm`. The inversion has
    no length in `cm`, since it is inherited as one locus.
    """
    rng = np.random.default_rng(seed)
    cycle = LifeCycle(evolution, n_loci=0, rng=rng)
    chrom, pos = founders["chrom"], founders["pos"]
    places = morgans(genome, pos)
    genomes = LinkedGenomes(_found(founders, evolution, rng), chrom, places, rng)
    allowed, cm = np.arange(len(founders)), 100 * places
    if adaptation.inversion:
        start = _INVERSION_START * genome.length
        first, stop = np.searchsorted(pos[chrom == 1], [start, start + adaptation.inversion])
        carriers = rng.random(genomes.packed.shape[:2]) < _INVERSION_FREQUENCY
        genomes.invert(range(first, stop), carriers)
        allowed = allowed[chrom != 1]
        cm[chrom == 1] -= np.clip(cm[chrom == 1], cm[first], cm[stop - 1]) - cm[first]

    selection = KINDS[adaptation.kind](evolution, genomes, allowed, rng)
    cycle.run([cycle.fitness_from(selection.fitness)], genomes.inherit)

    locus_set = np.zeros(len(founders), np.int64)
    locus_set[selection.sites] = selection.sets + 1
    kept = genomes.packed[kept_individuals(evolution, rng)]
    packed = kept.reshape(len(evolution.founders), evolution.kept, 2, -1)
    return {"packed": packed, "chrom": chrom, "pos": pos, "cm": cm, "locus_set": locus_set}


def _found(founders: Founders, evolution: Evolution, rng: np.random.Generator) -> NDArray[np.uint8]:
    """Return (individuals, 2, bytes): each deme pairs its population's haplotypes at random."""
    size, demes = 2 * evolution.Ne, []
    for population in evolution.founders:
        first, stop = population * size, (population + 1) * size
        bits = np.unpackbits(founders["alleles"][:, first // 8 : (stop + 7) // 8], axis=1)
        haplotypes = np.packbits(np.ascontiguousarray(bits[:, first % 8 :][:, :size].T), axis=1)
        demes.append(rng.permutation(haplotypes).reshape(evolution.Ne, 2, -1))
    return np.concatenate(demes)
