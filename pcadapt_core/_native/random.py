"""Random vectors: one xoshiro128++ generator (Blackman & Vigna 2021) in each lane."""

import math

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.functions import log, sin
from pcadapt_core._native.jit import inlined
from pcadapt_core._native.vector import LANES, Vec, load, signed_to_float, sqrt, store


def seed_streams(count: int, rng: np.random.Generator) -> NDArray[np.uint32]:
    """Return the states of `count` independent streams of vectors."""
    return rng.integers(1, 2**32, (count, 4, LANES), np.uint32)


@inlined
def _rotated(bits: Vec, by: int) -> Vec:
    return (bits << by) | (bits >> (32 - by))


@inlined
def uniform(streams: NDArray[np.uint32], stream: int) -> Vec:
    """Draw numbers strictly between 0 and 1."""
    at = stream * 4 * LANES
    a, b = load(streams, at), load(streams, at + LANES)
    c, d = load(streams, at + 2 * LANES) ^ a, load(streams, at + 3 * LANES)
    bits = _rotated(a + d, 7) + a
    store(streams, at, a ^ d ^ b)
    store(streams, at + LANES, b ^ c)
    store(streams, at + 2 * LANES, c ^ (b << 9))
    store(streams, at + 3 * LANES, _rotated(d ^ b, 11))
    return signed_to_float((bits >> 8) | 1) * 2.0**-24


@inlined
def normal(streams: NDArray[np.uint32], stream: int) -> Vec:
    """Draw standard normal numbers by the Box-Muller transform."""
    radius = sqrt(-2 * log(uniform(streams, stream)))
    return radius * sin((uniform(streams, stream) - 0.5) * math.pi)
