"""The products with Y by look-ups within registers, for a large matrix that is multiplied often.

A *word* holds 16 calls, and a vector holds the words of `LANES` outputs. Each four bits of a word,
which are two calls, index a table of their 16 possible contributions. Four *channels* of output
are summed at once. The calls are held twice: with a SNP to each lane for U^T Y, and with an
individual to each lane for Y V^T. This is quick only with AVX-512.
"""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled, inlined
from pcadapt_core._native.permute import TABLE, look_up
from pcadapt_core._native.vector import LANES, aligned_zeros, load, load_like, splat, store
from pcadapt_core.common.arrays import Bytes, Floats, Matrix
from pcadapt_core.data.matrix import CentredMatrix, RearrangedMatrix

Words = NDArray[np.uint32]

_CALLS, _CHANNELS = 16, 4
# The tables of so many words of SNPs fit the first-level cache. So many such chunks make a block,
# whose sums are kept apart, so that single precision is enough and threads change no result.
_CHUNK_WORDS, _BLOCK_CHUNKS = 16, 32
_CHUNK = _CHUNK_WORDS * _CALLS
_ENTRIES = (0,) * TABLE
# For each index: the dosage of its first and second call, whether each is known, and whether not.
_CODES = np.array(np.divmod(np.arange(TABLE), 4)[::-1])
_DOSAGE, _KNOWN, _GAP = np.array([_CODES % 3, _CODES < 3, _CODES == 3], np.float32)


class PermutingMatrix(RearrangedMatrix):
    """Y for haploid or diploid calls, in whole vectors of columns."""

    def __init__(self, like: CentredMatrix, calls: Bytes, recodings: Bytes) -> None:
        """`recodings[is last byte, flipped]` turn the `calls` to count the allele that Y does."""
        super().__init__(like)
        n_chunks, n_vectors = -(-self.n_columns // _CHUNK), -(-self.n_samples // LANES)
        self._by_snp = _aligned_words(
            n_chunks * _CHUNK // LANES, n_vectors * LANES // _CALLS, LANES
        )
        self._by_individual = _aligned_words(n_chunks, n_vectors, _CHUNK_WORDS, LANES)
        inputs = (calls, self.rows, recodings, self.flipped.view(np.uint8))
        outputs = (self._by_snp, self._by_individual)
        self.workers.run(_arrange, n_chunks, self._by_snp.nbytes, *inputs, *outputs)

    def release(self) -> None:
        del self._by_snp, self._by_individual

    def project(self, U: Matrix, out: Floats | None = None) -> Floats:
        out = aligned_zeros(U.shape[1], self.n_columns) if out is None else out
        n_pairs = self._by_snp.shape[1] * _CALLS // 2
        values = (_DOSAGE, _GAP) if self.has_missing else (_DOSAGE,)
        for first in range(0, U.shape[1], _CHANNELS):
            part = U[:, first : first + _CHANNELS]
            pairs = np.zeros((n_pairs, 2, _CHANNELS), np.float32)
            pairs.reshape(-1, _CHANNELS)[: len(U), : part.shape[1]] = part
            tables = aligned_zeros(len(values), n_pairs, _CHANNELS, TABLE)
            for table, value in zip(tables, values, strict=True):
                table[:] = pairs[:, 0, :, None] * value[0] + pairs[:, 1, :, None] * value[1]
            centring = (part.sum(axis=0).astype(np.float32), self.means, self.weights)
            inputs = (self._by_snp, tables, *centring, out[first : first + _CHANNELS])
            self.workers.run(_project, self.n_columns // LANES, self._by_snp.nbytes, *inputs)
        return out

    def combine(self, V: Floats) -> Matrix:
        result, (n_chunks, n_vectors, *_) = (
            np.empty((self.n_samples, len(V))),
            self._by_individual.shape,
        )
        n_blocks = -(-n_chunks // _BLOCK_CHUNKS)
        for first in range(0, len(V), _CHANNELS):
            part = V[first : first + _CHANNELS]
            sums = aligned_zeros(n_blocks, n_vectors, _CHANNELS, LANES)
            inputs = (self._by_individual, part, self.means, self.weights, _DOSAGE, _KNOWN, sums)
            self.workers.run(_combine, n_blocks, self._by_individual.nbytes, *inputs)
            whole = sums.sum(axis=0, dtype=float).transpose(0, 2, 1).reshape(-1, _CHANNELS)
            result[:, first : first + _CHANNELS] = whole[: self.n_samples, : len(part)]
        return result


def _aligned_words(*shape: int) -> Words:
    return aligned_zeros(*shape).view(np.uint32)


@compiled
def _arrange(
    start: int,
    stop: int,
    calls: Bytes,
    rows: NDArray[np.intp],
    recodings: Bytes,
    flipped: Bytes,
    by_snp: Words,
    by_individual: Words,
) -> None:
    """Copy the `rows` of each chunk into both zeroed layouts; skip negative rows."""
    width, words = calls.shape[1], np.zeros(by_snp.shape[1], np.uint32)
    row_bytes = words.view(np.uint8)
    for snp in range(start * _CHUNK, min(stop * _CHUNK, len(rows))):
        if rows[snp] < 0:
            continue
        for column in range(width):
            is_last = int(column == width - 1)
            row_bytes[column] = recodings[is_last, flipped[snp], calls[rows[snp], column]]
        chunk, within = divmod(snp, _CHUNK)
        shift = 2 * (snp % _CALLS)
        for word in range(len(words)):
            by_snp[snp // LANES, word, snp % LANES] = words[word]
            vector, lane = divmod(word * _CALLS, LANES)
            lanes = by_individual[chunk, vector, within // _CALLS, lane : lane + _CALLS]
            for call in range(_CALLS):
                lanes[call] |= (words[word] >> 2 * call & 3) << shift


@inlined
def _add_words(words: Words, at: int, count: int, tables: Floats, sums: Floats, to: int) -> None:
    """Add the contributions of `count` vectors of words to the four vectors of sums from `to`."""
    a = b = c = d = splat(0)
    for word in range(count):
        indices = load(words, at + word * LANES)
        for pair in range(_CALLS // 2):
            table = (word * _CALLS // 2 + pair) * _CHANNELS * TABLE
            a += look_up(load_like(tables, table, _ENTRIES), indices)
            b += look_up(load_like(tables, table + TABLE, _ENTRIES), indices)
            c += look_up(load_like(tables, table + 2 * TABLE, _ENTRIES), indices)
            d += look_up(load_like(tables, table + 3 * TABLE, _ENTRIES), indices)
            indices = indices >> 4
    store(sums, to, load(sums, to) + a)
    store(sums, to + LANES, load(sums, to + LANES) + b)
    store(sums, to + 2 * LANES, load(sums, to + 2 * LANES) + c)
    store(sums, to + 3 * LANES, load(sums, to + 3 * LANES) + d)


@compiled
def _project(
    start: int,
    stop: int,
    by_snp: Words,
    tables: Floats,
    totals: Floats,
    means: Floats,
    weights: Floats,
    out: Floats,
) -> None:
    """The first tables give the sum of u g, and any second ones that of u where g is missing."""
    n_words, size = by_snp.shape[1], _CHANNELS * LANES
    sums = np.empty(2 * size, np.float32)
    for vector in range(start, stop):
        sums[:] = 0
        at = vector * LANES
        for kind in range(len(tables)):
            _add_words(by_snp, at * n_words, n_words, tables[kind], sums, kind * size)
        for k in range(len(out)):
            centring = load(means, at) * (load(sums, size + k * LANES) - totals[k])
            store(
                out, k * out.shape[1] + at, load(weights, at) * (load(sums, k * LANES) + centring)
            )


@compiled
def _combine(
    start: int,
    stop: int,
    by_individual: Words,
    V: Floats,
    means: Floats,
    weights: Floats,
    dosage: Floats,
    known: Floats,
    sums: Floats,
) -> None:
    """Each pair of SNPs has tables of its own, which hold the centred calls times the loadings."""
    (n_chunks, n_vectors, _, _), size = by_individual.shape, _CHANNELS * TABLE
    tables = np.zeros(_CHUNK // 2 * size, np.float32)
    for chunk in range(start * _BLOCK_CHUNKS, min(stop * _BLOCK_CHUNKS, n_chunks)):
        count = min(_CHUNK, len(means) - chunk * _CHUNK)
        for pair in range(count // 2):
            snp = chunk * _CHUNK + 2 * pair
            first = load_like(dosage, 0, _ENTRIES) - means[snp] * load_like(known, 0, _ENTRIES)
            second = load_like(dosage, TABLE, _ENTRIES)
            second = second - means[snp + 1] * load_like(known, TABLE, _ENTRIES)
            first, second = first * weights[snp], second * weights[snp + 1]
            for k in range(len(V)):
                store(tables, pair * size + k * TABLE, first * V[k, snp] + second * V[k, snp + 1])
        for vector in range(n_vectors):
            at = (chunk * n_vectors + vector) * _CHUNK_WORDS * LANES
            to = (chunk // _BLOCK_CHUNKS * n_vectors + vector) * _CHANNELS * LANES
            _add_words(by_individual, at, count // _CALLS, tables, sums, to)
