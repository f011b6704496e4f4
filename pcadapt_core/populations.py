"""Allele counts by population."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.counts import SnpCounts
from pcadapt_core.errors import InputError, listing
from pcadapt_core.genotypes import Genotypes


class Populations:
    """The populations of the sample table, in order of first appearance."""

    def __init__(self, genotypes: Genotypes) -> None:
        samples = genotypes.samples
        if "population" not in samples:
            raise InputError("each individual's population is needed; give a table with --pops")
        codes, names = pd.factorize(samples["population"])
        if (codes < 0).any():
            raise InputError(f"no population is given for {listing(samples['id'][codes < 0])}")
        if len(names) < 2:
            raise InputError(f"two or more populations are needed, but all are {listing(names)}")
        self.names = [str(name) for name in names]
        self._genotypes = genotypes
        self._order = np.argsort(codes, kind="stable")
        self._starts = np.searchsorted(codes[self._order], np.arange(len(names)))

    def blocks(self, rows: NDArray[np.intp]) -> Iterator[SnpCounts]:
        """Count `rows` a block at a time, with the shape (SNPs, populations)."""
        for _, dosages in self._genotypes.blocks(rows):
            grouped = dosages[:, self._order]
            known = np.maximum(grouped, 0).astype(np.int16)
            parts = (grouped >= 0, known, known * known)
            yield SnpCounts(*(np.add.reduceat(x, self._starts, 1, np.int64) for x in parts))

    def alleles(self, rows: NDArray[np.intp]) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """Return the (SNPs, populations) numbers of counted alleles, and of all called alleles."""
        ploidy = self._genotypes.ploidy
        blocks = [np.array([c.total, c.called * ploidy], np.int32) for c in self.blocks(rows)]
        counted, copies = np.concatenate(blocks, axis=1)
        return counted, copies
