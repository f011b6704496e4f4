"""The frequencies of two populations, as the windows compare them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Array, Index
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.interface import SnpData

# A frequency is stored in a byte, whose largest value means that it is unknown.
WHOLE, UNKNOWN = 254, 255


@dataclass(frozen=True)
class Tuning:
    least_called: float = tuned(0.25, "a sample needs this share of its usual calls at a SNP")


class TwoSamples:
    """Where calls or reads are few, frequencies differ more by chance, and are drawn together.

    With H = p (1 - p), the expected squared difference is H (drift + 1 / n1 + 1 / n2), for n
    alleles. It is brought down to what the usual n would give.
    """

    def __init__(self, sample: SnpData, sides: Index) -> None:
        self._sides = sides
        frequencies, called = sample.group_frequencies(sample.tested, sides)
        self._least_called = np.maximum(Tuning.least_called * np.median(called, axis=0), 1)
        noise, (p, q) = _noise(called, sample.ploidy), frequencies.T
        diversity = (p * (1 - q) + q * (1 - p)) / 2
        drift = np.nansum((p - q) ** 2 - noise * diversity) / max(np.nansum(diversity), 1)
        self._usual_noise = np.median(noise)
        self._usual = max(drift, 0) + self._usual_noise

    def frequencies(self, data: SnpData) -> NDArray[np.uint8]:
        """Return (tested SNPs, 2) frequencies, out of `WHOLE`."""
        frequencies, called = data.group_frequencies(data.tested, self._sides)
        excess = (_noise(called, data.ploidy) - self._usual_noise).clip(0)
        half = (frequencies[:, 0] - frequencies[:, 1]) / 2
        surplus = half * (1 - np.sqrt(self._usual / (self._usual + excess)))
        frequencies = frequencies + np.outer(surplus, [-1, 1])
        is_known = (called >= self._least_called) & ~np.isnan(frequencies)
        return np.where(is_known, np.rint(WHOLE * frequencies), UNKNOWN).astype(np.uint8)


def _noise(called: NDArray[np.int64], ploidy: int) -> Array:
    first, second = called.clip(1).T
    return (1 / first + 1 / second) / ploidy
