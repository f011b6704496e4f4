"""Choosing individuals from packed rows."""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.data.packed import packing

# From so many bytes on, it pays to load the compiled kernel.
_MANY = 1 << 19


def take_columns(
    calls: NDArray[np.uint8], keep: NDArray[np.intp], n_samples: int, ploidy: int
) -> NDArray[np.uint8]:
    """Return the rows with only the individuals `keep`, in that order."""
    if calls.size < _MANY:
        return packing.pack(packing.unpack(calls, n_samples, ploidy)[:, keep], ploidy)
    from pcadapt_core.data.packed.words import move_bits

    planes = 8 * np.arange(len(packing.plane_weights(ploidy)))[:, None]
    sources = (planes * packing.plane_bytes(n_samples) + 2 * (keep % n_samples)).ravel()
    targets = (planes * packing.plane_bytes(len(keep)) + 2 * np.arange(len(keep))).ravel()
    # Neighbours move together, as long as they share a word on both sides.
    begins = (sources % 64 == 0) | (targets % 64 == 0)
    begins[1:] |= (np.diff(sources) != 2) | (np.diff(targets) != 2)
    firsts = np.flatnonzero(begins)
    bits = 2 * np.diff(firsts, append=len(sources))
    masks = np.uint64(2**64 - 1) >> (64 - bits).astype(np.uint64)
    out = np.empty((len(calls), packing.row_bytes(len(keep), ploidy)), np.uint8)
    move_bits(
        calls, sources[firsts].astype(np.uint64), targets[firsts].astype(np.uint64), masks, out
    )
    return out
