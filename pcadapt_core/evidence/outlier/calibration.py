"""The check of the null distribution on the user's own SNPs, and its correction.

Under the null, the quantile q of -log10 p is -log10(1 - q). The *inflation* is the one over the
other. Selection raises the far tail. If it is a quarter of the SNPs that are raised, the null does
not fit: neutral alleles gather in one place, or on one branch of a tree, as selected ones do.
"""

import itertools
from dataclasses import dataclass
from typing import Self

import numpy as np

from pcadapt_core.common.arrays import Array, Mask
from pcadapt_core.common.tuning import tuned
from pcadapt_core.stats.constants import COMMON_MAF


@dataclass(frozen=True)
class Tuning:
    bands: tuple[float, ...] = tuned(
        (0.0, 0.02, COMMON_MAF, 0.15, 0.51), "the edges of the bands of minor allele frequency"
    )
    least_snps: int = tuned(100, "a band with fewer SNPs is not checked")
    checked: float = tuned(0.75, "the quantile that shows whether the null fits")
    most_inflation: float = tuned(1.3, "its inflation if a tenth of the SNPs were selected")
    standard_errors: float = tuned(3.0, "by which it must exceed that")
    corrected: tuple[float, ...] = tuned(
        (0.75, 0.9, 0.97), "if the null does not fit, p is corrected by the worst of these"
    )
    rare_tail: tuple[float, ...] = tuned(
        (0.98, 0.998), "between these, the tail of rare alleles shows how local drift is"
    )
    least_rare: int = tuned(1000, "if there are so many")
    unaffected: float = tuned(0.35, "that correction fades out towards this frequency")


@dataclass(frozen=True)
class Calibration:
    """-log10 p is divided by the `inflation` at some minor allele `frequencies`."""

    frequencies: Array
    inflation: Array

    @classmethod
    def of(cls, neg_log10_p: Array, maf: Array, *, fits: bool, of_many_groups: bool) -> Self:
        bands = _bands(maf)
        frequencies = np.array([*(np.median(maf[band]) for band in bands), 0.5])
        inflation = np.ones(len(frequencies))
        if bands and not fits:
            worst = [_inflation(neg_log10_p[band], Tuning.corrected).max() for band in bands]
            inflation = np.maximum([*worst, worst[-1]], 1)
        if of_many_groups:
            inflation = np.maximum(inflation, _of_local_drift(neg_log10_p, maf, frequencies))
        return cls(frequencies, inflation)

    @property
    def is_checked(self) -> bool:
        return len(self.frequencies) > 1

    def corrected(self, neg_log10_p: Array, maf: Array) -> Array:
        return neg_log10_p / np.interp(maf, self.frequencies, self.inflation)


def null_fits(neg_log10_p: Array, maf: Array) -> bool:
    return not any(_is_inflated(neg_log10_p[band]) for band in _bands(maf))


def _bands(maf: Array) -> list[Mask]:
    bands = [(low <= maf) & (maf < high) for low, high in itertools.pairwise(Tuning.bands)]
    return [band for band in bands if band.sum() >= Tuning.least_snps]


def _inflation(neg_log10_p: Array, quantiles: tuple[float, ...]) -> Array:
    return np.quantile(neg_log10_p, quantiles) / -np.log10(1 - np.array(quantiles))


def _is_inflated(neg_log10_p: Array) -> bool:
    q = Tuning.checked
    error = np.sqrt(q / (1 - q) / len(neg_log10_p)) / -np.log(1 - q)
    limit = Tuning.most_inflation + Tuning.standard_errors * error
    return bool(_inflation(neg_log10_p, (q,))[0] > limit)


def _of_local_drift(neg_log10_p: Array, maf: Array, frequencies: Array) -> Array:
    """Among many small groups, a young allele is common in one and absent from the rest.

    Hardly any rare allele is selected, so the slope of their tail measures that. It matters less
    the commoner an allele is.
    """
    is_rare = (maf >= COMMON_MAF / 5) & (maf < COMMON_MAF)
    if is_rare.sum() < Tuning.least_rare:
        return np.ones(len(frequencies))
    expected = -np.log10(1 - np.array(Tuning.rare_tail))
    slope = np.ptp(np.quantile(neg_log10_p[is_rare], Tuning.rare_tail)) / np.ptp(expected)
    rarity = np.log(Tuning.unaffected / frequencies) / np.log(
        Tuning.unaffected / maf[is_rare].mean()
    )
    return np.asarray(max(slope, 1) ** rarity.clip(0, 1))
