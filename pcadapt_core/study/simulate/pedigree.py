"""Unlinked neutral loci that follow a given pedigree, 64 loci to a word.

Given the pedigree such loci are independent of each other and of the selected loci, so they need
not pass through simuPOP, which would spend most of its time on them.
"""

import numpy as np
from numpy.typing import NDArray


class NeutralGenomes:
    """The two haplotypes of every individual in the current generation."""

    def __init__(self, frequencies: NDArray[np.float64], Ne: int, rng: np.random.Generator) -> None:
        """Give `Ne` individuals of each deme the (loci, demes) allele frequencies."""
        self._rng = rng
        self._n_loci = len(frequencies)
        padded = np.pad(frequencies, ((0, -self._n_loci % 64), (0, 0)))
        demes = [np.packbits(founder_haplotypes(p, Ne, rng), axis=-1) for p in padded.T]
        self._words = np.ascontiguousarray(np.concatenate(demes)).view(np.uint64)

    def inherit(self, fathers: NDArray[np.intp], mothers: NDArray[np.intp]) -> None:
        """Replace the generation by the offspring of these parents."""
        first = self._words[:, 0]
        differs = first ^ self._words[:, 1]
        offspring = np.empty((len(fathers), *self._words.shape[1:]), np.uint64)
        for copy, parents in enumerate((fathers, mothers)):
            gametes = self._rng.bit_generator.random_raw((len(parents), first.shape[1]))
            gametes &= differs[parents]
            np.bitwise_xor(gametes, first[parents], out=offspring[:, copy])
        self._words = offspring

    def haplotypes(self, individuals: NDArray[np.intp]) -> NDArray[np.uint8]:
        """Return the (individuals, 2, loci) alleles."""
        return np.unpackbits(self._words[individuals].view(np.uint8), axis=-1, count=self._n_loci)


def founder_haplotypes(
    frequencies: NDArray[np.float64], Ne: int, rng: np.random.Generator
) -> NDArray[np.bool_]:
    """Return (Ne, 2, loci) alleles drawn from the frequencies: one generation of drift."""
    return rng.random((Ne, 2, len(frequencies)), np.float32) < frequencies
