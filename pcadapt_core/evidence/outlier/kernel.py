"""The compiled form of `mixture.Alternatives.log_ratio`, for data that are not small."""

import numpy as np

from pcadapt_core._native.functions import exp, log, maximum
from pcadapt_core._native.jit import compiled
from pcadapt_core._native.vector import LANES, load, splat, store
from pcadapt_core.common.arrays import Array, Floats


def log_mixture_ratios(
    h: Array, df: float, directions: Array, shrinks: tuple[Floats, Floats], log_factors: Floats
) -> Array:
    """Return log R for each column of `h`.

    Each of the first `shrinks` takes that share of the square along each direction off |h|^2, and
    each of the second takes that share of |h|^2 itself. `log_factors` are those alternatives' log
    weights, less half their log determinants.
    """
    dimensions, n_snps = h.shape
    padded = np.zeros((dimensions, -(-n_snps // LANES) * LANES), np.float32)
    padded[:, :n_snps] = h
    out = np.empty(padded.shape[1], np.float32)
    _log_ratios(padded, df, np.ascontiguousarray(directions, np.float32), shrinks, log_factors, out)
    return out[:n_snps].astype(float)


@compiled
def _log_ratios(
    h: Floats,
    df: float,
    directions: Floats,
    shrinks: tuple[Floats, Floats],
    log_factors: Floats,
    out: Floats,
) -> None:
    (dimensions, width), count = h.shape, len(log_factors)
    exponent, logs = (df + dimensions) / 2, np.empty((count, LANES), np.float32)
    for at in range(0, width, LANES):
        distance, top, alternative = splat(0), splat(-1e30), 0
        for k in range(dimensions):
            distance += load(h, k * width + at) * load(h, k * width + at)
        for j in range(len(directions) + 1):
            square, shares = distance, shrinks[1]
            if j < len(directions):
                along = splat(0)
                for k in range(dimensions):
                    along += directions[j, k] * load(h, k * width + at)
                square, shares = along * along, shrinks[0]
            square = square / (df + distance)
            for share in range(len(shares)):
                # The second term restores what rounding 1 - x loses, as log1p does.
                x = shares[share] * square
                value = log_factors[alternative] - exponent * (log(1 - x) - (x - (1 - (1 - x))))
                store(logs, alternative * LANES, value)
                top, alternative = maximum(top, value), alternative + 1
        total = splat(0)
        for alternative in range(count):
            total += exp(load(logs, alternative * LANES) - top)
        store(out, at, top + log(total))
