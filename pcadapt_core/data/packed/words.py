"""A packed row as 64-bit words of 32 calls each, for compiled code."""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled, inlined
from pcadapt_core.common.arrays import Bytes

Words = NDArray[np.uint64]

LOW_BITS = np.uint64(0x5555555555555555)
"""The lower bit of each call."""
ONE = np.uint64(1)
_WORD_SHIFT, _WITHIN_WORD = np.uint64(6), np.uint64(63)


@inlined
def blank_words(n_bytes: int) -> Words:
    return np.zeros((n_bytes + 7) // 8, np.uint64)


@inlined
def copy_bytes(source: Bytes, target: Bytes, count: int) -> None:
    for at in range(np.uintp(count)):
        target[at] = source[at]


@compiled
def move_bits(calls: Bytes, sources: Words, targets: Words, masks: Words, out: Bytes) -> None:
    """In each row, move the bits under each mask from one place, in bits, to another."""
    old, new = blank_words(calls.shape[1]), blank_words(out.shape[1])
    old_bytes, new_bytes = old.view(np.uint8), new.view(np.uint8)
    for row in range(len(calls)):
        copy_bytes(calls[row], old_bytes, calls.shape[1])
        new[:] = 0
        for move in range(len(masks)):
            source, target = sources[move], targets[move]
            bits = (old[source >> _WORD_SHIFT] >> (source & _WITHIN_WORD)) & masks[move]
            new[target >> _WORD_SHIFT] |= bits << (target & _WITHIN_WORD)
        copy_bytes(new_bytes, out[row], out.shape[1])
