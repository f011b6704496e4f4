"""How much of a window's SNPs say the same thing. Where crossovers are rare, windows vary more.

The mean of m squared normal deviates has a variance proportional to 1 / m + the mean r^2 of their
pairs. That r^2 is measured within populations, as a ratio of sums, in which a population that a
sweep has left without variation counts for nothing. So a sweep is not taken for a cold spot.
"""

from dataclasses import dataclass

import numpy as np

from pcadapt_core.common.arrays import Array, Floats, Index, Matrix
from pcadapt_core.common.tuning import tuned
from pcadapt_core.model.interface import Model
from pcadapt_core.model.ld import Places, places_of
from pcadapt_core.stats.constants import COMMON_MAF


@dataclass(frozen=True)
class Tuning:
    least_snps: int = tuned(16, "a window's LD is that of at least so many SNPs of the fit")
    longest_lag: int = tuned(512, "each is compared with the 1st, 2nd, 4th, ... after it, so far")


class LocalLD:
    """It is measured on the common SNPs of the fit. Pools, which have no haplotypes, have none."""

    def __init__(self, model: Model) -> None:
        sample = model.fit_chunk
        places = places_of(sample.data)
        snps = np.flatnonzero((sample.maf >= COMMON_MAF) & (places >= 0))
        snps = snps[np.argsort(places[snps], kind="stable")]
        self._places, self._sums = places[snps], dict[int, Matrix]()
        residuals = model.residuals(snps) if model.ld_distance else None
        if residuals is None or len(snps) < Tuning.least_snps:
            return
        squares, scales = _products(residuals, len(snps) // 2)
        by_chance = squares.sum() / max(scales.sum(), np.finfo(float).tiny)
        for lag in (2**power for power in range(Tuning.longest_lag.bit_length())):
            squares, scales = _products(residuals, lag)
            sums = np.cumsum([squares - by_chance * scales, scales], axis=1)
            self._sums[lag] = np.pad(sums, ((0, 0), (1, 0)))

    @property
    def is_known(self) -> bool:
        return bool(self._sums)

    def variances(self, centres: Places, share: float) -> Array:
        """Return the relative variances of windows that each hold this `share` of the genome."""
        if not self.is_known:
            return np.ones(len(centres))
        size = int(np.clip(share * len(self._places), Tuning.least_snps, len(self._places)))
        first: Index = np.searchsorted(self._places, centres) - size // 2
        first = first.clip(0, len(self._places) - size)
        # A lag stands for those up to twice as long, of which a window has size - lag pairs each.
        totals = np.zeros((2, len(centres)))
        for lag, sums in self._sums.items():
            if lag < size:
                totals += lag * (sums[:, first + size - lag] - sums[:, first])
        excess, scale = totals
        return np.asarray(1 / size + (excess / scale.clip(np.finfo(float).tiny)).clip(0))


def _products(residuals: Floats, lag: int) -> tuple[Array, Array]:
    """Return each SNP's squared covariance with the one `lag` after it, and their two variances."""
    lag, n_snps = min(lag, len(residuals) - 1), len(residuals)
    variances = np.einsum("li,li->l", residuals, residuals).astype(float)
    squares, scales = np.zeros((2, n_snps))
    squares[:-lag] = np.einsum("li,li->l", residuals[:-lag], residuals[lag:]) ** 2
    scales[:-lag] = variances[:-lag] * variances[lag:]
    return squares, scales
