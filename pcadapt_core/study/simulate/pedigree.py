"""Unlinked neutral loci that follow a given pedigree, 64 loci to a word.

Given the pedigree such loci are independent of each other and of the selected loci, so they need
not pass through simuPOP, which would spend most of its time on them.
"""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled

# Gametes whose random bits fit in the processor's cache.
_AT_ONCE = 500


class NeutralGenomes:
    """The two haplotypes of every individual in the current generation."""

    def __init__(
        self, frequencies: NDArray[np.float64], sizes: list[int], rng: np.random.Generator
    ) -> None:
        """Give demes of these `sizes` the (loci, demes) allele frequencies."""
        self._rng = rng
        self._n_loci = len(frequencies)
        padded = np.pad(frequencies, ((0, -self._n_loci % 64), (0, 0)))
        demes = [
            np.packbits(founder_haplotypes(p, size, rng), axis=-1)
            for p, size in zip(padded.T, sizes, strict=True)
        ]
        self._words = np.ascontiguousarray(np.concatenate(demes)).view(np.uint64)

    def inherit(self, fathers: NDArray[np.intp], mothers: NDArray[np.intp]) -> None:
        """Replace the generation by the offspring of these parents."""
        offspring = np.empty_like(self._words)
        for copy, parents in enumerate((fathers, mothers)):
            for first in range(0, len(parents), _AT_ONCE):
                some = parents[first : first + _AT_ONCE]
                coins = self._rng.bit_generator.random_raw((len(some), offspring.shape[2]))
                _assort(self._words, some, coins, offspring[first:], copy)
        self._words = offspring

    def haplotypes(self, individuals: NDArray[np.intp]) -> NDArray[np.uint8]:
        """Return the (individuals, 2, loci) alleles."""
        return np.unpackbits(self._words[individuals].view(np.uint8), axis=-1, count=self._n_loci)


def founder_haplotypes(
    frequencies: NDArray[np.float64], Ne: int, rng: np.random.Generator
) -> NDArray[np.bool_]:
    """Return (Ne, 2, loci) alleles drawn from the frequencies: one generation of drift."""
    return rng.random((Ne, 2, len(frequencies)), np.float32) < np.ascontiguousarray(frequencies)


@compiled
def _assort(
    words: NDArray[np.uint64],
    parents: NDArray[np.intp],
    coins: NDArray[np.uint64],
    offspring: NDArray[np.uint64],
    copy: int,
) -> None:
    """Each locus comes from a parent's second haplotype where its bit of `coins` is set."""
    for i in range(len(parents)):
        first, second, gamete = words[parents[i], 0], words[parents[i], 1], offspring[i, copy]
        for word in range(len(gamete)):
            gamete[word] = (first[word] & ~coins[i, word]) | (second[word] & coins[i, word])
