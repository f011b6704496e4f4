"""Allele counts by population."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.messages import InputError, listing
from pcadapt_core.data.counts import SnpCounts
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.pools import Estimates, Pools


class Populations:
    """The populations of the sample table, in order of first appearance."""

    def __init__(self, data: SnpData) -> None:
        samples = data.samples
        if "population" not in samples:
            raise InputError("each individual's population is needed; give a table with --pops")
        codes, names = pd.factorize(samples["population"])
        if (codes < 0).any():
            raise InputError(f"no population is given for {listing(samples['id'][codes < 0])}")
        if len(names) < 2:
            raise InputError(f"two or more populations are needed, but all are {listing(names)}")
        self.names = [str(name) for name in names]
        self._data, self._codes = data, codes

    def blocks(self, rows: NDArray[np.intp]) -> Iterator[SnpCounts]:
        """Count `rows` a block at a time, with the shape (SNPs, populations)."""
        return self._data.group_counts(rows, self._codes)

    def pooled(self, rows: NDArray[np.intp]) -> Estimates:
        """Merge the pools of each population."""
        assert isinstance(self._data, Pools)
        return self._data.merged(rows, self._codes)

    def alleles(self, rows: NDArray[np.intp]) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """Return the (SNPs, populations) numbers of counted alleles, and of all called alleles.

        Pools give the whole numbers of independent alleles that would be as precise as they are.
        """
        if isinstance(self._data, Pools):
            frequency, size, _ = self.pooled(rows)
            copies = np.rint(size)
            return np.rint(frequency * copies).astype(np.int32), copies.astype(np.int32)
        if not self._data.has_calls:
            raise InputError(f"whole alleles cannot be counted in {self._data.kind}")
        ploidy = self._data.ploidy
        blocks = [np.array([c.total, c.called * ploidy], np.int32) for c in self.blocks(rows)]
        counted, copies = np.concatenate(blocks, axis=1)
        return counted, copies
