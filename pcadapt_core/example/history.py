"""A Wright-Fisher simulation of populations along a coast, in NumPy alone.

Each genome is followed as the founder that each of its segments descends from, and its alleles are
looked up at the end. So sweeps drag their neighbours along, as real ones do.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Site(NamedTuple):
    name: str
    longitude: float
    latitude: float


class Sweep(NamedTuple):
    """An allele near `position` that is favoured in some populations, and harmful in the others."""

    gene: str
    chromosome: int
    position: int
    favoured_in: tuple[str, ...]


# From south to north. Each exchanges migrants with its neighbours in this list.
SITES = (
    Site("Algarve", -8.0, 37.0),
    Site("Galicia", -8.9, 42.9),
    Site("Brittany", -4.3, 48.2),
    Site("Frisia", 5.8, 53.3),
    Site("Skagen", 10.5, 57.7),
    Site("Bergen", 5.2, 60.4),
)
SWEEPS = (
    Sweep("COLD1", 0, 6_200_000, ("Skagen", "Bergen")),
    Sweep("HEAT1", 2, 3_100_000, ("Algarve", "Galicia")),
    Sweep("SALT1", 3, 7_400_000, ("Frisia", "Skagen")),
)
CHROMOSOMES, LENGTH, SNPS_PER_CHROMOSOME = 5, 10_000_000, 2000
SAMPLED = 30
"""Individuals per population."""

_SIZE, _GENERATIONS, _MIGRATION = 300, 60, 0.01
_ADVANTAGE, _COST, _STARTING_FREQUENCY = 0.2, 0.1, 0.04
_SEGMENTS, _MORGANS = 200, 0.5
# Founders are mosaics of a few ancient haplotypes, which gives linkage over tens of kilobases.
_ANCIENT, _MOSAIC_SNPS = 24, 50


@dataclass(frozen=True)
class Sample:
    """The individuals that were drawn, population by population.

    `positions` is (chromosomes, SNPs), `dosages` is (chromosomes, SNPs, individuals), and
    `selected` gives the SNP of each of `SWEEPS` on its chromosome.
    """

    positions: NDArray[np.int64]
    dosages: NDArray[np.int8]
    selected: list[int]


def simulate(rng: np.random.Generator) -> Sample:
    n_genomes = 2 * _SIZE * len(SITES)
    positions = np.sort(
        [1 + rng.choice(LENGTH, SNPS_PER_CHROMOSOME, replace=False) for _ in range(CHROMOSOMES)]
    )
    segment_of = (positions - 1) * _SEGMENTS // LENGTH
    founders = np.array([_founders(n_genomes, rng) for _ in range(CHROMOSOMES)])
    selected = [_selected_snp(sweep, positions, founders) for sweep in SWEEPS]

    descent = np.empty((CHROMOSOMES, n_genomes, _SEGMENTS), np.int16)
    descent[:] = np.arange(n_genomes)[:, None]
    for _ in range(_GENERATIONS):
        fitness = np.ones((len(SITES), _SIZE))
        for sweep, snp in zip(SWEEPS, selected, strict=True):
            ancestors = descent[sweep.chromosome, :, segment_of[sweep.chromosome, snp]]
            alleles = founders[sweep.chromosome, snp, ancestors]
            copies = alleles.reshape(len(SITES), _SIZE, 2).sum(axis=2)
            favoured = np.array([site.name in sweep.favoured_in for site in SITES])
            fitness *= np.where(favoured, 1 + _ADVANTAGE, 1 - _COST)[:, None] ** copies
        parents = _parents(fitness, rng)
        for chromosome in descent:
            chromosome[:] = _gametes(chromosome, parents, rng)

    # No two of the individuals that are drawn share a parent.
    parents = np.arange(n_genomes // 2).reshape(len(SITES), _SIZE)[:, : 2 * SAMPLED].ravel()
    dosages = []
    for alleles, ancestry, segments in zip(founders, descent, segment_of, strict=True):
        drawn = _gametes(ancestry, parents, rng)
        haplotypes = np.take_along_axis(alleles, drawn[:, segments].T, axis=1)
        dosages.append(haplotypes[:, 0::2] + haplotypes[:, 1::2])
    return Sample(positions, np.array(dosages), selected)


def _founders(n_genomes: int, rng: np.random.Generator) -> NDArray[np.int8]:
    """Return one chromosome's (SNPs, genomes) alleles."""
    frequencies = rng.uniform(0.05, 0.6, (SNPS_PER_CHROMOSOME, 1))
    ancient = (rng.random((SNPS_PER_CHROMOSOME, _ANCIENT)) < frequencies).astype(np.int8)
    alleles = np.empty((SNPS_PER_CHROMOSOME, n_genomes), np.int8)
    copied = rng.integers(_ANCIENT, size=n_genomes)
    for snp in range(SNPS_PER_CHROMOSOME):
        switching = rng.integers(n_genomes, size=n_genomes // _MOSAIC_SNPS)
        copied[switching] = rng.integers(_ANCIENT, size=len(switching))
        alleles[snp] = ancient[snp, copied]
    return alleles


def _selected_snp(sweep: Sweep, positions: NDArray[np.int64], founders: NDArray[np.int8]) -> int:
    """Among the SNPs near the sweep's position, take the one with the wanted frequency."""
    near = np.argsort(np.abs(positions[sweep.chromosome] - sweep.position))[:60]
    frequencies = founders[sweep.chromosome, near].mean(axis=1)
    return int(near[np.abs(frequencies - _STARTING_FREQUENCY).argmin()])


def _parents(fitness: NDArray[np.float64], rng: np.random.Generator) -> NDArray[np.intp]:
    """Choose the parent of each new genome, by fitness, at home or in a neighbouring population."""
    home = np.repeat(np.arange(len(SITES)), 2 * _SIZE)
    step = rng.choice([-1, 0, 1], len(home), p=[_MIGRATION, 1 - 2 * _MIGRATION, _MIGRATION])
    source = (home + step).clip(0, len(SITES) - 1)
    parents = np.empty(len(home), np.intp)
    for site, weights in enumerate(fitness):
        chosen = rng.choice(_SIZE, (source == site).sum(), p=weights / weights.sum())
        parents[source == site] = site * _SIZE + chosen
    return parents


def _gametes(
    genomes: NDArray[np.int16], parents: NDArray[np.intp], rng: np.random.Generator
) -> NDArray[np.int16]:
    """Give each parent's two copies of a chromosome at most one crossover."""
    first = rng.integers(2, size=len(parents))
    crossover = rng.integers(round(_SEGMENTS / _MORGANS), size=(len(parents), 1))
    before_crossover = np.arange(_SEGMENTS) < crossover
    left, right = genomes[2 * parents + first], genomes[2 * parents + 1 - first]
    return np.where(before_crossover, left, right)
