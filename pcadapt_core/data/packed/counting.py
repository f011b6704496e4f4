"""Allele counts per SNP and missing calls per individual, straight from the packed calls."""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled
from pcadapt_core.data.counts import SnpCounts
from pcadapt_core.data.packed import packing

_FIELD_BITS = 21
# Per byte, in three bit fields: the sum of codes, of squared codes, and the missing calls.
_BYTE_SUMS = np.array([0, 1 + (1 << _FIELD_BITS), 2 + (4 << _FIELD_BITS), 1 << 2 * _FIELD_BITS])[
    packing.BYTE_CODES
].sum(axis=1)
_RUN_BYTES = (1 << _FIELD_BITS) // 17


def byte_counts(calls: NDArray[np.uint8], rows: NDArray[np.intp], n_samples: int) -> SnpCounts:
    """Count haploid or diploid calls."""
    sums = np.zeros((3, len(rows)), np.int64)
    _add_byte_sums(calls, rows, _BYTE_SUMS, sums)
    total, squares, missing = sums
    return SnpCounts(n_samples - missing, total, squares)


@compiled
def _add_byte_sums(
    calls: NDArray[np.uint8],
    rows: NDArray[np.intp],
    table: NDArray[np.int64],
    out: NDArray[np.int64],
) -> None:
    for index, row in enumerate(rows):
        for start in range(0, calls.shape[1], _RUN_BYTES):
            run = calls[row, start : start + _RUN_BYTES]
            fields = 0
            for column in range(len(run)):
                fields += table[run[column]]
            for part in range(3):
                out[part, index] += (fields >> part * _FIELD_BITS) & ((1 << _FIELD_BITS) - 1)


def missing_by_sample(
    calls: NDArray[np.uint8], rows: NDArray[np.intp], n_samples: int
) -> NDArray[np.int64]:
    """Count each individual's missing calls among `rows`."""
    missing = np.zeros(4 * packing.plane_bytes(n_samples), np.int64)
    _add_missing(calls, rows, missing)
    return missing[:n_samples]


@compiled
def _add_missing(calls: NDArray[np.uint8], rows: NDArray[np.intp], out: NDArray[np.int64]) -> None:
    width = len(out) // 4
    recent = np.zeros((4, width), np.uint8)
    for first in range(0, len(rows), 255):
        for row in rows[first : first + 255]:
            for slot in range(4):
                for column in range(width):
                    recent[slot, column] += (calls[row, column] >> 2 * slot) & 3 == packing.MISSING
        for sample in range(len(out)):
            out[sample] += recent[sample % 4, sample // 4]
            recent[sample % 4, sample // 4] = 0


@compiled
def sum_over_missing(
    start: int,
    stop: int,
    calls: NDArray[np.uint8],
    rows: NDArray[np.intp],
    U: NDArray[np.float64],
    sums: NDArray[np.float64],
    products: NDArray[np.float64],
) -> None:
    """For each of `rows`, sum u and u u^T over the individuals that are not called."""
    n, K = U.shape
    absent = np.empty(n + 1, np.intp)
    for snp in range(start, stop):
        count = 0
        for i in range(n):
            absent[count] = i
            count += (calls[rows[snp], i >> 2] >> 2 * (i & 3)) & 3 == packing.MISSING
        for j in range(K):
            for i in range(count):
                sums[snp, j] += U[absent[i], j]
            for k in range(j + 1):
                product = 0.0
                for i in range(count):
                    product += U[absent[i], j] * U[absent[i], k]
                products[snp, j, k] = products[snp, k, j] = product
