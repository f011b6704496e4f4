"""The likelihood ratio of `mixture.Alternatives`, compiled for millions of SNPs."""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.functions import exp, log, maximum
from pcadapt_core._native.jit import compiled
from pcadapt_core._native.vector import LANES, load, splat, store

Floats = NDArray[np.float32]


@compiled
def log_mixture_ratios(
    h: Floats,
    freedom: float,
    directions: Floats,
    shrinks: tuple[Floats, Floats],
    log_factors: Floats,
    out: Floats,
) -> None:
    """`h` has whole vectors of SNPs as its columns.

    Each of the first `shrinks` takes that share of the square along each direction off |h|^2, and
    each of the second takes that share of |h|^2 itself. `log_factors` are those alternatives' log
    weights, less half their log determinants.
    """
    (dimensions, width), count = h.shape, len(log_factors)
    exponent, logs = (freedom + dimensions) / 2, np.empty((count, LANES), np.float32)
    for at in range(0, width, LANES):
        length, top, alternative = splat(0), splat(-1e30), 0
        for k in range(dimensions):
            length += load(h, k * width + at) * load(h, k * width + at)
        for j in range(len(directions) + 1):
            square, shares = length, shrinks[1]
            if j < len(directions):
                along = splat(0)
                for k in range(dimensions):
                    along += directions[j, k] * load(h, k * width + at)
                square, shares = along * along, shrinks[0]
            square = square / (freedom + length)
            for share in range(len(shares)):
                value = log_factors[alternative] - exponent * log(1 - shares[share] * square)
                store(logs, alternative * LANES, value)
                top, alternative = maximum(top, value), alternative + 1
        total = splat(0)
        for alternative in range(count):
            total += exp(load(logs, alternative * LANES) - top)
        store(out, at, top + log(total))
