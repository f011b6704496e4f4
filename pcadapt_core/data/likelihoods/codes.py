"""Three likelihoods in two bytes: which is the largest, and how far below it the other two are.

The distances have seven bits each, in steps of half a phred unit. So PL values up to 63 are kept
exactly, and a ratio is never off by more than 6%. Anything below that is impossible.
"""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled, inlined
from pcadapt_core.common.arrays import Floats

Codes = NDArray[np.uint16]

NO_DATA = 0
"""The code of three equal likelihoods."""

_BITS, _IMPOSSIBLE, _STEPS_PER_DECADE = 7, 127, 20
# A float's leading 16 bits place it within 1%, which is a look-up instead of a logarithm.
_DROPPED_BITS = 16


def _likelihoods_of_codes() -> Floats:
    ratios = np.append(10 ** (-np.arange(_IMPOSSIBLE) / _STEPS_PER_DECADE), 0)
    first, second = (grid.ravel() for grid in np.meshgrid(ratios, ratios, indexing="ij"))
    after_largest = np.column_stack([np.ones(len(first)), first, second])
    return np.vstack([np.roll(after_largest, best, axis=1) for best in range(3)], dtype=np.float32)


def _steps_of_ratios() -> NDArray[np.uint8]:
    leading = np.arange((np.float32(1).view(np.uint32) >> _DROPPED_BITS) + 1, dtype=np.uint32)
    middles = ((leading << _DROPPED_BITS) + (1 << _DROPPED_BITS - 1)).view(np.float32)
    steps = np.rint(-_STEPS_PER_DECADE * np.log10(middles.astype(float)))
    return steps.clip(0, _IMPOSSIBLE).astype(np.uint8)


LIKELIHOODS = _likelihoods_of_codes()
"""For each code, the likelihoods of 0, 1 and 2 copies of the counted allele."""
_STEPS = _steps_of_ratios()


def encode(likelihoods: NDArray[np.floating]) -> Codes:
    """Encode the last axis, of three likelihoods on any scale. A NaN, or all 0, means no data."""
    triples = np.ascontiguousarray(likelihoods, np.float32).reshape(-1, 3)
    codes = np.empty(len(triples), np.uint16)
    _encode(triples, _STEPS, codes)
    return codes.reshape(likelihoods.shape[:-1])


@inlined
def _step(ratio: float, steps: NDArray[np.uint8]) -> int:
    leading = int(np.float32(abs(ratio)).view(np.int32)) >> _DROPPED_BITS
    return int(steps[min(leading, len(steps) - 1)])


@compiled
def _encode(triples: Floats, steps: NDArray[np.uint8], codes: Codes) -> None:
    for index in range(len(triples)):
        none, one, two = triples[index, 0], triples[index, 1], triples[index, 2]
        largest = max(none, one, two)
        best = 2 if two > max(none, one) else int(one > none)
        first = _step(triples[index, (best + 1) % 3] / largest, steps)
        second = _step(triples[index, (best + 2) % 3] / largest, steps)
        has_data = none + one + two > 0 and first + second > 0
        codes[index] = (((best << _BITS) + first << _BITS) + second) if has_data else NO_DATA
