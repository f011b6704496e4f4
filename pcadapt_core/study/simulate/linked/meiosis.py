"""Chromosomes that follow a given pedigree, eight SNPs to a byte.

simuPOP decides who moves and who mates. Its own recombinator visits every locus of every gamete;
here a gamete is a few copied stretches.
"""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled
from pcadapt_core.common.arrays import Index


class LinkedGenomes:
    """The two haplotypes of every individual in the current generation."""

    def __init__(
        self,
        packed: NDArray[np.uint8],
        chrom: NDArray[np.int64],
        morgans: NDArray[np.float64],
        rng: np.random.Generator,
    ) -> None:
        """Take (individuals, 2, bytes) haplotypes, and each SNP's chromosome and place on it."""
        self.packed, self._spare = packed, np.empty_like(packed)
        self._rng, self._n_snps = rng, len(chrom)
        is_first = np.diff(chrom, prepend=-1) != 0
        self._firsts = np.flatnonzero(is_first)
        self._along = np.cumsum(np.where(is_first, 0, np.diff(morgans, prepend=0)))
        self._inversion: range | None = None

    def alleles(self, snps: Index) -> NDArray[np.uint8]:
        """Return the (individuals, 2, SNPs) alleles."""
        shifted = self.packed[:, :, snps // 8] >> (7 - snps % 8).astype(np.uint8)
        return np.asarray(shifted & 1, np.uint8)

    def set_allele(self, snp: int, carriers: NDArray[np.bool_]) -> None:
        """Give the derived allele to the (individuals, 2) `carriers`, and to nobody else."""
        bit, byte = np.uint8(0x80 >> snp % 8), self.packed[:, :, snp // 8]
        byte[:] = np.where(carriers, byte | bit, byte & ~bit)

    def mutate(self, snps: Index) -> None:
        """Give the derived allele of each of the `snps` to one more haplotype, at random."""
        haplotypes = self.packed.reshape(-1, self.packed.shape[2])
        mutants = self._rng.integers(len(haplotypes), size=len(snps))
        np.bitwise_or.at(haplotypes, (mutants, snps // 8), (0x80 >> snps % 8).astype(np.uint8))

    def lost(self) -> Index:
        """Return the SNPs whose derived allele nobody has."""
        anybody = np.bitwise_or.reduce(self.packed, axis=(0, 1))
        return np.flatnonzero(np.unpackbits(anybody, count=self._n_snps) == 0)

    def invert(self, snps: range, carriers: NDArray[np.bool_]) -> None:
        """Let an inversion that arose on one haplotype have spread to the `carriers`.

        Its first SNP marks the arrangement. Heterozygotes pass on no crossover within it.
        """
        haplotypes = np.unpackbits(self.packed[carriers], axis=-1)
        haplotypes[:, snps] = haplotypes[self._rng.integers(len(haplotypes)), snps]
        self.packed[carriers] = np.packbits(haplotypes, axis=-1)
        self.set_allele(snps.start, carriers)
        self._inversion = snps

    def inherit(self, fathers: Index, mothers: Index) -> None:
        """Replace the generation by the offspring of these parents."""
        parents = np.column_stack([fathers, mothers]).ravel()
        gametes = self._spare.reshape(len(parents), -1)
        _copy_gametes(self.packed, parents, self._switches(parents), gametes)
        self.packed, self._spare = self._spare, self.packed

    def _switches(self, parents: Index) -> Index:
        """Return, for each gamete, the SNPs before which it changes strand, in order.

        Crossovers are a Poisson process on the map, and chromosomes assort freely. Rows are filled
        up with the number of SNPs, which ends the last stretch.
        """
        rng, end, length = self._rng, self._n_snps, self._along[-1]
        counts = rng.poisson(length, len(parents))
        crossovers = np.full((len(parents), counts.max() + 1), end)
        happened = np.arange(crossovers.shape[1]) < counts[:, None]
        crossovers[happened] = np.searchsorted(self._along, rng.uniform(0, length, counts.sum()))
        if self._inversion is not None:
            start, stop = self._inversion.start, self._inversion.stop
            is_heterozygous = self.alleles(np.array([start])).sum(axis=(1, 2))[parents] == 1
            crossovers[is_heterozygous[:, None] & (start < crossovers) & (crossovers < stop)] = end
        heads = rng.random((len(parents), len(self._firsts))) < 0.5
        return np.sort(np.hstack([crossovers, np.where(heads, self._firsts, end)]), axis=1)


@compiled
def _copy_gametes(
    packed: NDArray[np.uint8], parents: Index, switches: Index, gametes: NDArray[np.uint8]
) -> None:
    end = switches[0, -1]
    for i in range(len(parents)):
        start, strand, gamete = 0, 0, gametes[i]
        for stop in switches[i]:
            source, first = packed[parents[i], strand], start // 8
            # The stretch's first byte keeps the SNPs before `start`; the next mends its last one.
            mask = 0xFF >> start % 8
            gamete[first] = (gamete[first] & ~mask) | (source[first] & mask)
            rest, copied = gamete[first + 1 : (stop + 7) // 8], source[first + 1 :]
            for byte in range(len(rest)):
                rest[byte] = copied[byte]
            if stop == end:
                break
            start, strand = stop, 1 - strand
