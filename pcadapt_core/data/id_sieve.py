"""Finding a few ids among millions, without making a Python object of each."""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled
from pcadapt_core.common.arrays import Bytes
from pcadapt_core.data.lines import Lines

# The constants of the hash FNV-1a.
_OFFSET, _PRIME = np.uint32(2166136261), np.uint32(16777619)
_SLOTS_PER_ID, _MOST_BITS = 1024, 24


class IdSieve:
    """Catches each of the `wanted` ids, and by chance a few others."""

    def __init__(self, wanted: Lines) -> None:
        self._size = 1 << min((_SLOTS_PER_ID * len(wanted)).bit_length(), _MOST_BITS)
        self._is_taken = np.zeros(self._size, bool)
        self._is_taken[self._slots(wanted)] = True

    def caught(self, ids: Lines) -> Lines:
        return ids.take(np.flatnonzero(self._is_taken[self._slots(ids)]))

    def _slots(self, ids: Lines) -> NDArray[np.uint32]:
        hashes = np.empty(len(ids), np.uint32)
        _hash(np.require(ids.text, requirements="W"), ids.starts, hashes)
        return hashes % self._size


@compiled
def _hash(text: Bytes, starts: NDArray[np.intp], out: NDArray[np.uint32]) -> None:
    for row in range(len(out)):
        value = _OFFSET
        for byte in text[starts[row] : starts[row + 1]]:
            value = np.uint32((value ^ byte) * _PRIME)
        out[row] = value
