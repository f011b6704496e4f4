"""Comparing pairs of SNPs, and pairs of individuals, by counting bits.

Haploid or diploid calls become three planes of bits: whether a call has a copy of the allele,
whether it has two, and whether it is known. A dosage is the sum of the first two.
"""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.bits import popcount
from pcadapt_core._native.jit import compiled, inlined
from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Array, Bytes, Floats, Rows
from pcadapt_core.data.counts import SnpCounts
from pcadapt_core.data.interface import block_slices
from pcadapt_core.data.packed import packing
from pcadapt_core.data.packed.words import LOW_BITS, ONE, Words, blank_words, copy_bytes
from pcadapt_core.data.pair_sums import PairSums

SOME, TWO, KNOWN = range(3)


def thin(
    calls: Bytes,
    rows: Rows,
    counts: SnpCounts,
    n_samples: int,
    contigs: Rows,
    limits: tuple[float, int, int],
    workers: Workers,
) -> NDArray[np.bool_]:
    """Return the `rows` to keep, as `stats.linkage` would with its r^2, window and batch."""
    keep = np.zeros(len(rows), bool)
    bounds = np.append(np.flatnonzero(np.diff(contigs, prepend=contigs[0] - 1)), len(rows))
    has_missing = bool((counts.called < n_samples).any())
    moments = (counts.mean, counts.total.astype(float), counts.scatter)
    inputs = (bounds, calls, rows, *moments, has_missing, *limits)
    workers.run(_thin, len(bounds) - 1, len(rows) * calls.shape[1] * 10, *inputs, keep)
    return keep


@inlined
def _split(words: Words, planes: Words) -> None:
    """Each word of a plane takes the calls of two words. The padding counts as known zeros."""
    for at in range(planes.shape[1]):
        first, second = words[2 * at], words[2 * at + 1]
        low = (first & LOW_BITS) | (second & LOW_BITS) << ONE
        high = (first >> ONE & LOW_BITS) | (second & ~LOW_BITS)
        planes[SOME, at], planes[TWO, at], planes[KNOWN, at] = (
            low ^ high,
            high & ~low,
            ~(low & high),
        )


@inlined
def _product(a: Words, b: Words) -> int:
    """Sum the products of the dosages, with 0 for a missing call."""
    total = 0
    for at in range(a.shape[1]):
        both_two = a[TWO, at] & b[TWO, at]
        just_one_two = (a[SOME, at] & b[TWO, at]) ^ (a[TWO, at] & b[SOME, at])
        total += popcount(a[SOME, at] & b[SOME, at]) + popcount(just_one_two)
        total += 3 * popcount(both_two)
    return total


@inlined
def _in_gaps(a: Words, b: Words) -> tuple[int, int, int]:
    """Sum each one's dosages where the other is missing, and count where both are."""
    of_a = of_b = neither = 0
    for at in range(a.shape[1]):
        gaps_a, gaps_b = ~a[KNOWN, at], ~b[KNOWN, at]
        of_a += popcount(a[SOME, at] & gaps_b) + popcount(a[TWO, at] & gaps_b)
        of_b += popcount(b[SOME, at] & gaps_a) + popcount(b[TWO, at] & gaps_a)
        neither += popcount(gaps_a & gaps_b)
    return of_a, of_b, neither


@compiled
def _thin(
    start: int,
    stop: int,
    bounds: Rows,
    calls: Bytes,
    rows: Rows,
    means: Array,
    totals: Array,
    scatter: Array,
    has_missing: bool,
    r2: float,
    window: int,
    batch: int,
    keep: NDArray[np.bool_],
) -> None:
    """Walk along the contigs from `start` to `stop`. The kept SNPs wait in a ring."""
    size, ring = (calls.shape[1] + 15) // 16, window + batch + 1
    words, planes = blank_words(16 * size), np.zeros((ring, 3, size), np.uint64)
    row_bytes, snps, gaps = words.view(np.uint8), np.zeros(ring, np.intp), np.zeros(ring)
    for contig in range(start, stop):
        n_kept = oldest = 0
        for snp in range(bounds[contig], bounds[contig + 1]):
            if snp % batch == 0:
                oldest = max(n_kept - window, 0)
            slot = new = n_kept % ring
            copy_bytes(calls[rows[snp]], row_bytes, calls.shape[1])
            own = planes[new]
            _split(words, own)
            snps[new], gaps[new], keep[snp] = snp, _in_gaps(own, own)[2], True
            for _ in range(n_kept - oldest):
                slot = slot - 1 if slot else ring - 1
                other = snps[slot]
                # The sum, over the individuals that are called in both, of the centred products.
                shared = _product(own, planes[slot]) - means[snp] * totals[other]
                if has_missing:
                    of_own, of_other, neither = _in_gaps(own, planes[slot])
                    shared += means[other] * of_own + means[snp] * of_other
                    shared += means[snp] * means[other] * (neither - gaps[slot])
                if shared * shared > r2 * scatter[snp] * scatter[other]:
                    keep[snp] = False
                    break
            n_kept += keep[snp]


class BitPairs(PairSums):
    """Holds the planes of each individual. A haploid call counts as a homozygote."""

    def __init__(self, calls: Bytes, rows: Rows, n_samples: int, ploidy: int) -> None:
        planes = np.zeros((n_samples, 3, 8 * -(-len(rows) // 64)), np.uint8)
        for block in block_slices(-(-len(rows) // 8), 8 * n_samples):
            some = rows[8 * block.start : 8 * block.stop]
            dosages = np.ascontiguousarray(packing.unpack(calls[some], n_samples, ploidy).T)
            for plane, bits in enumerate((dosages > 0, dosages >= ploidy, dosages >= 0)):
                planes[:, plane, block] = np.packbits(bits, axis=1)
        self._planes = planes.view(np.uint64)

    def differences(self, block: slice) -> tuple[Floats, Floats]:
        first, everybody = self._planes[block], self._planes
        shared, differing = np.empty((2, len(first), len(everybody)), np.float32)
        _differences(first, everybody, shared, differing)
        return shared, differing

    def within(self, individual: int, others: Rows) -> tuple[Array, Array]:
        own, theirs = self._planes[individual], self._planes[others]
        of_own = (own[SOME] ^ own[TWO]) & theirs[:, KNOWN]
        of_theirs = (theirs[:, SOME] ^ theirs[:, TWO]) & own[KNOWN]
        return np.bitwise_count(of_own).sum(axis=1) / 4, np.bitwise_count(of_theirs).sum(axis=1) / 4


@compiled
def _differences(
    first: Words,
    everybody: Words,
    shared: Floats,
    differing: Floats,
) -> None:
    """Two alleles differ surely between opposite homozygotes, and by half with a heterozygote."""
    for near in range(0, len(everybody), 8):
        for i in range(len(first)):
            for j in range(near, min(near + 8, len(everybody))):
                a, b, known, halves = first[i], everybody[j], 0, 0
                for at in range(a.shape[1]):
                    both = a[KNOWN, at] & b[KNOWN, at]
                    known += popcount(both)
                    alike = a[TWO, at] & b[TWO, at] | ~(a[SOME, at] | b[SOME, at])
                    opposite = a[TWO, at] & ~b[SOME, at] | b[TWO, at] & ~a[SOME, at]
                    halves += popcount(both & ~alike) + popcount(both & opposite)
                shared[i, j], differing[i, j] = known, halves / 2
