"""Allele counts per SNP and missing calls per individual, straight from the packed calls."""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.bits import lowest_bit, popcount
from pcadapt_core._native.jit import compiled
from pcadapt_core.data.counts import SnpCounts
from pcadapt_core.data.packed import packing
from pcadapt_core.data.packed.words import LOW_BITS, ONE, Words, blank_words, copy_bytes


def group_counts(
    calls: NDArray[np.uint8], rows: NDArray[np.intp], groups: NDArray[np.intp]
) -> SnpCounts:
    """Count haploid or diploid calls, as (SNPs, groups), given each individual's group from 0."""
    word, slot = np.divmod(np.arange(len(groups)), 32)
    # A group has a mask for each word in which it has members.
    pairs, pair = np.unique(groups * (word[-1] + 1) + word, return_inverse=True)
    masks = np.zeros(len(pairs), np.uint64)
    np.bitwise_or.at(masks, pair, ONE << (2 * slot).astype(np.uint64))
    owners, words = np.divmod(pairs, word[-1] + 1)
    sizes = np.bincount(groups)
    starts = np.searchsorted(owners, np.arange(len(sizes) + 1)).astype(np.uintp)
    sums = np.empty((3, len(rows), len(sizes)), np.int64)
    _count(calls, rows, starts, words.astype(np.uintp), masks, sizes, sums)
    return SnpCounts(*sums)


@compiled
def _count(
    calls: NDArray[np.uint8],
    rows: NDArray[np.intp],
    starts: NDArray[np.uintp],
    places: NDArray[np.uintp],
    masks: Words,
    sizes: NDArray[np.intp],
    out: NDArray[np.int64],
) -> None:
    words = blank_words(calls.shape[1])
    row_bytes = words.view(np.uint8)
    for snp in range(len(rows)):
        copy_bytes(calls[rows[snp]], row_bytes, calls.shape[1])
        for group in range(len(sizes)):
            low = high = missing = 0
            for at in range(starts[group], starts[group + 1]):
                word, mask = words[places[at]], masks[at]
                low, high = low + popcount(word & mask), high + popcount(word >> ONE & mask)
                missing += popcount(word & word >> ONE & mask)
            ones, twos = low - missing, high - missing
            out[0, snp, group] = sizes[group] - missing
            out[1, snp, group], out[2, snp, group] = ones + 2 * twos, ones + 4 * twos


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
    absent, words = np.empty(n, np.intp), blank_words((n + 3) // 4)
    row_bytes = words.view(np.uint8)
    for snp in range(start, stop):
        count = 0
        copy_bytes(calls[rows[snp]], row_bytes, (n + 3) // 4)
        for at in range(len(words)):
            gaps = words[at] & words[at] >> ONE & LOW_BITS
            while gaps:
                absent[count], count = 32 * at + lowest_bit(gaps) // 2, count + 1
                gaps &= gaps - ONE
        for j in range(K):
            for i in range(count):
                sums[snp, j] += U[absent[i], j]
            for k in range(j + 1):
                product = 0.0
                for i in range(count):
                    product += U[absent[i], j] * U[absent[i], k]
                products[snp, j, k] = products[snp, k, j] = product
