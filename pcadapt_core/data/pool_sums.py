"""Compiled sums over the pools that have at least the `least` depth."""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled
from pcadapt_core.common.arrays import Rows

Counts = NDArray[np.uint16]


@compiled
def sum_reads(
    counted: Counts, depth: Counts, least: int, first: NDArray[np.int64], both: NDArray[np.int64]
) -> None:
    for row in range(len(depth)):
        of_first = of_both = 0
        for pool in range(depth.shape[1]):
            has_data = depth[row, pool] >= least
            of_first += counted[row, pool] * has_data
            of_both += depth[row, pool] * has_data
        first[row], both[row] = of_first, of_both


@compiled
def sum_frequencies(
    counted: Counts,
    depth: Counts,
    least: int,
    rows: Rows,
    called: NDArray[np.int64],
    sums: NDArray[np.float64],
) -> None:
    for index, row in enumerate(rows):
        pools, total, squares = 0, 0.0, 0.0
        for pool in range(depth.shape[1]):
            if depth[row, pool] >= least:
                frequency = counted[row, pool] / depth[row, pool]
                pools, total, squares = pools + 1, total + frequency, squares + frequency**2
        called[index], sums[0, index], sums[1, index] = pools, total, squares
