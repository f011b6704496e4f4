"""Kernels that multiply packed genotypes by a few columns at once, one look-up per byte.

The calls are *tiled*: `tiles[word, snp]` holds 8 bytes, or 32 individuals. The tables of one word
fit the first-level cache while thousands of SNPs stream past. A table entry is a vector with one
lane per column; `lanes` is a tuple of that length, which fixes the width at compile time.

Centring is done on the sums. With g the dosage (0 if missing), m the indicator of a missing call
and mu the SNP's mean, the centred call is g + mu m - mu. If calls are missing the lanes are
`paired`: the first half carries the terms in g, and the second half those in m.

Tiles hold not the packed bytes but their `slots`, which put the common bytes side by side in the
tables. Without missing calls there are only 81, and they are stored doubled: the processor can then
scale them to an address for free. A slot is `len(step)` floats wide.
"""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled, inlined
from pcadapt_core._native.vector import LANES, load, load_like, splat, store, total
from pcadapt_core.common.arrays import Bytes, Floats
from pcadapt_core.data.packed import packing

WORD_BYTES = 8
WORD_SAMPLES = 32
BLOCK = 8192
"""SNPs whose running sums fit the second-level cache."""

# More than 256 slots, so that the busy entries of the 8 tables fall in different cache sets.
_STRIDE = 256 + 24

Size = tuple[int, ...]


def slots(*, paired: bool) -> NDArray[np.uint8]:
    """Return each byte's slot. Bytes that cannot occur share the last."""
    ranks = (packing.BYTE_CODES == packing.MISSING).sum(axis=1).argsort(kind="stable").argsort()
    return (ranks if paired else 2 * ranks.clip(max=81)).astype(np.uint8)


@compiled
def tile(
    start: int,
    stop: int,
    calls: Bytes,
    rows: NDArray[np.intp],
    recodings: Bytes,
    flipped: Bytes,
    tiles: Bytes,
) -> None:
    """Copy `rows` into zeroed tiles through `recodings[is last, flipped]`; skip negative rows."""
    for first in range(start, stop, 64):
        for word in range(len(tiles)):
            size = min(WORD_BYTES, calls.shape[1] - word * WORD_BYTES)
            for snp in range(first, min(first + 64, stop)):
                row, flip = rows[snp], flipped[snp]
                for byte in range(size if row >= 0 else 0):
                    column = word * WORD_BYTES + byte
                    is_last = int(column == calls.shape[1] - 1)
                    tiles[word, snp, byte] = recodings[is_last, flip, calls[row, column]]


@inlined
def _entry(byte: int, slot: int, step: Size) -> int:
    return (byte * _STRIDE + slot) * len(step)


@inlined
def _fill_tables(
    tables: Floats,
    pairs: Floats,
    columns: Floats,
    codes: Floats,
    word: int,
    slots: Bytes,
    lanes: Size,
    step: Size,
) -> None:
    """Tabulate each byte's contribution as the sum of those of its two halves."""
    width = len(lanes)
    for byte in range(WORD_BYTES):
        for half in range(2):
            sample = word * WORD_SAMPLES + 4 * byte + 2 * half
            first = load_like(columns, sample * width, lanes)
            second = load_like(columns, (sample + 1) * width, lanes)
            for value in range(16):
                both = first * load_like(codes, (value & 3) * width, lanes)
                both += second * load_like(codes, (value >> 2) * width, lanes)
                store(pairs, (16 * half + value) * width, both)
        for high in range(16):
            upper = load_like(pairs, (16 + high) * width, lanes)
            for low in range(16):
                entry = upper + load_like(pairs, low * width, lanes)
                store(tables, _entry(byte, slots[16 * high + low], step), entry)


@compiled
def gather(
    start: int,
    stop: int,
    tiles: Bytes,
    columns: Floats,
    codes: Floats,
    slots: Bytes,
    lanes: Size,
    step: Size,
    totals: Floats,
    means: Floats,
    weights: Floats,
    out: Floats,
) -> None:
    """Set `out[k, snp]` to the weighted, centred sum over individuals of `codes * columns`."""
    width, paired = len(lanes), len(step) == len(lanes)
    tables = np.empty(WORD_BYTES * _STRIDE * width, np.float32)
    pairs = np.empty(32 * width, np.float32)
    size = -((start - stop) // -((start - stop) // BLOCK))
    for first in range(start, stop, size):
        last = min(first + size, stop)
        sums = np.zeros((last - first, len(lanes)), np.float32)
        for word in range(len(tiles)):
            _fill_tables(tables, pairs, columns, codes, word, slots, lanes, step)
            run = tiles[word, first:last].reshape(-1)
            for snp in range(last - first):
                # Adding in pairs shortens the chain of additions that wait for each other.
                running = load_like(sums, snp * width, lanes)
                for byte in range(0, WORD_BYTES, 2):
                    a = load_like(tables, _entry(byte, run[8 * snp + byte], step), lanes)
                    b = load_like(tables, _entry(byte + 1, run[8 * snp + byte + 1], step), lanes)
                    running += a + b
                store(sums, snp * width, running)
        mean, weight = means[first:last], weights[first:last]
        for k in range(len(out)):
            row, whole = out[k, first:last], totals[k]
            for snp in range(last - first):
                absent = sums[snp, width // 2 + k] if paired else np.float32(0)
                row[snp] = weight[snp] * (sums[snp, k] + mean[snp] * (absent - whole))


@inlined
def _fold_tables(
    tables: Floats,
    pairs: Floats,
    codes: Floats,
    out: Floats,
    at: int,
    slots: Bytes,
    lanes: Size,
    step: Size,
) -> None:
    """Turn the sums per byte value into sums per individual."""
    width = len(lanes)
    zero = load_like(codes, 0, lanes) * 0
    for byte in range(WORD_BYTES):
        for low in range(16):
            store(pairs, low * width, zero)
        for high in range(16):
            upper = zero
            for low in range(16):
                entry = load_like(tables, _entry(byte, slots[16 * high + low], step), lanes)
                store(tables, _entry(byte, slots[16 * high + low], step), zero)
                store(pairs, low * width, load_like(pairs, low * width, lanes) + entry)
                upper += entry
            store(pairs, (16 + high) * width, upper)
        for half in range(2):
            first = second = zero
            for value in range(16):
                both = load_like(pairs, (16 * half + value) * width, lanes)
                first += both * load_like(codes, (value & 3) * width, lanes)
                second += both * load_like(codes, (value >> 2) * width, lanes)
            store(out, (at + 4 * byte + 2 * half) * width, first)
            store(out, (at + 4 * byte + 2 * half + 1) * width, second)


@compiled
def scatter(
    start: int,
    stop: int,
    tiles: Bytes,
    loadings: Floats,
    codes: Floats,
    slots: Bytes,
    lanes: Size,
    step: Size,
    means: Floats,
    weights: Floats,
    out: Floats,
    centres: NDArray[np.float64],
) -> None:
    """Sum `codes * loadings` over each block of SNPs into `out[block, individual]`.

    The items are the (block, word) pairs. `centres[block]` gets what centring must subtract.
    """
    width, (n_words, n_snps, _) = len(lanes), tiles.shape
    size, paired = -(-n_snps // len(out)), len(step) == len(lanes)
    tables = np.zeros(WORD_BYTES * _STRIDE * width, np.float32)
    pairs = np.empty(32 * width, np.float32)
    values = np.zeros((size, len(lanes)), np.float32)
    for item in range(start, stop):
        block, word = divmod(item, n_words)
        first, last = block * size, min((block + 1) * size, n_snps)
        if item == start or word == 0:
            mean, weight = means[first:last], weights[first:last]
            for k in range(len(loadings)):
                row = loadings[k, first:last]
                for snp in range(last - first):
                    values[snp, k] = row[snp] * weight[snp]
                for snp in range(last - first if paired else 0):
                    values[snp, width // 2 + k] = values[snp, k] * mean[snp]
                if word == 0:
                    centres[block, k] = triple_sum(row, weight, mean)
        run = tiles[word, first:last].reshape(-1)
        for snp in range(last - first):
            value = load_like(values, snp * width, lanes)
            for byte in range(WORD_BYTES):
                at = _entry(byte, run[8 * snp + byte], step)
                store(tables, at, load_like(tables, at, lanes) + value)
        _fold_tables(tables, pairs, codes, out, item * WORD_SAMPLES, slots, lanes, step)


@inlined
def triple_sum(a: Floats, b: Floats, c: Floats) -> float:
    whole = len(a) - len(a) % LANES
    lanes = splat(0)
    for at in range(0, whole, LANES):
        lanes += load(a, at) * load(b, at) * load(c, at)
    result = total(lanes)
    for at in range(whole, len(a)):
        result += a[at] * b[at] * c[at]
    return result
