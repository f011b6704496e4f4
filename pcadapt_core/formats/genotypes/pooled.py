"""What the readers of pools share."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled
from pcadapt_core.common.arrays import Floats
from pcadapt_core.data.growing import GrowingRows
from pcadapt_core.data.pools import MOST_DEPTH, Measure, Pools, narrowed
from pcadapt_core.data.tables import snp_table
from pcadapt_core.formats.genotypes.options import PoolOptions

# A third allele is real, and no error of sequencing, with this many reads and this share of all.
_THIRD_READS, _THIRD_SHARE = 3, 0.05
_CELL_BYTES = 16


class PoolRows:
    """Counts on their way to becoming `Pools`."""

    def __init__(self, path: Path, samples: pd.DataFrame, memory_gb: float) -> None:
        self._samples = samples
        self._counted, self._depth = (
            GrowingRows(path, len(samples), np.uint16, _CELL_BYTES, memory_gb) for _ in range(2)
        )

    def add(self, counted: NDArray[Any], depth: NDArray[Any], share_read: float) -> None:
        counted, depth = narrowed(counted, depth)
        self._counted.add(counted, share_read)
        self._depth.add(depth, share_read)

    @property
    def n_snps(self) -> int:
        return self._depth.n_snps

    def finish(self, snps: pd.DataFrame | None, measure: Measure, ploidy: int | None) -> Pools:
        counted, depth = self._counted.finish(), self._depth.finish()
        table = snp_table(len(depth), snps)
        return Pools(counted, depth, table, self._samples, measure, ploidy or 2)


def frequency_pools(
    frequencies: Floats, snps: pd.DataFrame, samples: pd.DataFrame, options: PoolOptions
) -> Pools:
    """Take (SNPs, pools) frequencies, -1 where missing, as if from very many reads."""
    depth = MOST_DEPTH * (frequencies >= 0)
    stored = narrowed(np.rint(frequencies * depth), depth)
    return Pools(*stored, snps, samples, "frequencies", options.ploidy or 2)


def are_counts(values: Floats) -> NDArray[np.bool_]:
    """Whether each value is a count, or else is missing."""
    return ~(
        (values < 0) | (values > 1e15) | (np.rint(values) < values) | (np.rint(values) > values)
    )


def two_alleles(
    reads: Floats, n_bases: int, reference: NDArray[np.intp]
) -> tuple[Floats, Floats, NDArray[np.intp], NDArray[np.bool_]]:
    """Choose the two commonest of the first `n_bases` alleles of (SNPs, pools, alleles) reads.

    The `reference` allele is not counted, if it is one of them; otherwise the rarer one is. Returns
    the counted reads, the depth of the two, the (SNPs, 2) counted and other allele, and whether
    any third allele, base or not, is too common to be an error.
    """
    counted, depth = np.empty((2, *reads.shape[:2]), np.float32)
    alleles, has_third = np.empty((len(reads), 2), np.intp), np.empty(len(reads), bool)
    _choose(np.ascontiguousarray(reads), n_bases, reference, counted, depth, alleles, has_third)
    return counted, depth, alleles, has_third


@compiled
def _choose(
    reads: Floats,
    n_bases: int,
    reference: NDArray[np.intp],
    counted: Floats,
    depth: Floats,
    alleles: NDArray[np.intp],
    has_third: NDArray[np.bool_],
) -> None:
    _, n_pools, n_alleles = reads.shape
    totals = np.empty(n_alleles)
    for row in range(len(reads)):
        totals[:] = 0
        for pool in range(n_pools):
            for allele in range(n_alleles):
                totals[allele] += reads[row, pool, allele]
        everything = totals.sum()
        if reference[row] >= 0:
            totals[reference[row]] += 0.5  # It wins a tie.
        major = totals[:n_bases].argmax()
        totals[major] = -1
        minor = totals[:n_bases].argmax()
        totals[minor] = -1
        has_third[row] = np.floor(totals.max()) >= max(_THIRD_READS, _THIRD_SHARE * everything)
        first, second = (major, minor) if minor == reference[row] else (minor, major)
        alleles[row, 0], alleles[row, 1] = first, second
        for pool in range(n_pools):
            counted[row, pool] = reads[row, pool, first]
            depth[row, pool] = reads[row, pool, first] + reads[row, pool, second]
