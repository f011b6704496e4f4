"""Three kinds of local adaptation: hard sweeps, soft sweeps, and a trait with a local optimum."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Array, Index
from pcadapt_core.common.messages import InputError
from pcadapt_core.study.simulate.linked.meiosis import LinkedGenomes

# Vs / Vg, Turelli's (1984) typical strength of stabilising selection at a heritability of a half.
_WIDTH = 20.0


@dataclass(frozen=True)
class Pressure:
    """The (sets, demes) `strength` of selection, and the individuals that found each deme."""

    strength: Array
    loci_per_set: int
    founders: list[slice]


class Selection(ABC):
    """Causal `sites`, spread over the `allowed` SNPs; `sets` numbers each one's set from 0."""

    starts_between = (0.0, 1.0)
    """The frequency of a causal allele among the founders of the deme that favours it most."""

    def __init__(
        self,
        pressure: Pressure,
        genomes: LinkedGenomes,
        allowed: Index,
        rng: np.random.Generator,
    ) -> None:
        self._genomes, self._rng, self._founders = genomes, rng, pressure.founders
        self._strength = pressure.strength
        self.sets = np.tile(np.arange(len(self._strength)), pressure.loci_per_set)
        self._homes = self._strength.argmax(axis=1)[self.sets]
        stretches = np.array_split(allowed, len(self.sets)) if len(self.sets) else []
        pairs = zip(stretches, self._homes, strict=True)
        self.sites = np.array([self._choose(stretch, home) for stretch, home in pairs], np.intp)
        self._prepare()

    @abstractmethod
    def fitness(self, individuals: Index, demes: Index) -> Array:
        """Return the fitness of each of these individuals in the deme that it lives in."""

    def _prepare(self) -> None:  # noqa: B027
        """Called once the sites are known."""

    def _dosages(self) -> NDArray[np.int64]:
        return self._genomes.alleles(self.sites).sum(axis=1, dtype=np.int64)

    def _choose(self, stretch: Index, home: int) -> int:
        low, high = self.starts_between
        for snp in self._rng.permutation(stretch):
            alleles = self._genomes.alleles(np.array([snp]))
            if low <= alleles[self._founders[home]].mean() <= high:
                return int(snp)
        raise InputError("too few SNPs have a fitting frequency; raise snps or lower selected")


class SoftSweeps(Selection):
    """A standing allele, on many backgrounds, gains the fitnesses 1, 1 + s/2 and 1 + s."""

    starts_between = (0.05, 0.25)

    def fitness(self, individuals: Index, demes: Index) -> Array:
        s = self._strength[self.sets].T[demes]
        return np.prod(1 + s * self._dosages()[individuals] / 2, axis=1)


class HardSweeps(SoftSweeps):
    """The allele is one new mutation where it is favoured most, tried again if it is lost."""

    starts_between = (0.0, 1.0)

    def _prepare(self) -> None:
        for site in self.sites:
            self._genomes.set_allele(site, np.zeros(self._genomes.packed.shape[:2], bool))

    def fitness(self, individuals: Index, demes: Index) -> Array:
        for lost in np.flatnonzero(~self._dosages().any(axis=0)):
            mutant = self._rng.choice(individuals[demes == self._homes[lost]])
            carriers = np.zeros(self._genomes.packed.shape[:2], bool)
            carriers[mutant, self._rng.integers(2)] = True
            self._genomes.set_allele(self.sites[lost], carriers)
        return super().fitness(individuals, demes)


class LocalOptimum(Selection):
    """Loci of equal effect and random sign add up to a trait under Gaussian stabilising selection.

    The one row of `Pressure.strength` holds each deme's optimum, in genetic standard deviations
    of the founders from their mean.
    """

    starts_between = (0.1, 0.9)

    def _prepare(self) -> None:
        self._signs = self._rng.choice([-1, 1], len(self.sites))
        founders = self._dosages() @ self._signs
        self._mean, self._deviation = founders.mean(), founders.std() or 1.0

    def fitness(self, individuals: Index, demes: Index) -> Array:
        trait = (self._dosages()[individuals] @ self._signs - self._mean) / self._deviation
        return np.asarray(np.exp(-((trait - self._strength[0, demes]) ** 2) / (2 * _WIDTH)))


KINDS: dict[str, type[Selection]] = {
    "hard": HardSweeps,
    "soft": SoftSweeps,
    "polygenic": LocalOptimum,
}
