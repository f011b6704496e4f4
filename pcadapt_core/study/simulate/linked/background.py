"""Background selection: harmful mutations keep arising, and are removed with their neighbours."""

import numpy as np

from pcadapt_core.common.arrays import Array, Index
from pcadapt_core.study.simulate.linked.meiosis import LinkedGenomes
from pcadapt_core.study.simulate.model import Adaptation

_ONE_SNP_IN = 10


class BackgroundSelection:
    """Some of the `allowed` SNPs become `sites` whose derived allele is harmful everywhere.

    They are spread evenly in bases, so they are densest on the map where recombination is low.
    """

    def __init__(
        self,
        adaptation: Adaptation,
        genomes: LinkedGenomes,
        allowed: Index,
        rng: np.random.Generator,
    ) -> None:
        self._genomes, self._rng = genomes, rng
        self._rate, self._s = adaptation.deleterious, adaptation.deleterious_s
        self.sites = allowed[::_ONE_SNP_IN]
        self._mask = np.packbits(np.isin(np.arange(8 * genomes.packed.shape[2]), self.sites))
        genomes.packed &= ~self._mask
        # At mutation-selection balance an individual has a Poisson number of them (Haigh 1978).
        self._mutate(self._rate / self._s)

    def fitness(self, individuals: Index, demes: Index) -> Array:
        """Each generation's mutations arise here, before selection."""
        self._mutate(self._rate)
        load = np.bitwise_count(self._genomes.packed & self._mask).sum(axis=(1, 2))
        return np.asarray((1 - self._s) ** (load[individuals] - load.mean()))

    def _mutate(self, per_individual: float) -> None:
        count = self._rng.poisson(per_individual * len(self._genomes.packed))
        self._genomes.mutate(self._rng.choice(self.sites, count))
