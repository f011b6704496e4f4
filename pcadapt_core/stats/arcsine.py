"""The allele frequencies of groups on the arcsine scale, where n alleles give the variance 1/4n."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.tuning import tuned
from pcadapt_core.stats.constants import ANSCOMBE
from pcadapt_core.stats.sampling_noise import DifferenceNoise, Equaliser

Floats = NDArray[np.floating]


@dataclass(frozen=True)
class Tuning:
    no_data: float = tuned(
        0.05, "the alleles that a group without data is worth, so that it counts for nothing"
    )


@dataclass(frozen=True)
class Arcsines:
    """(groups, SNPs) `values`, their `variances`, and where a group `has_data`."""

    values: Floats
    variances: Floats
    has_data: NDArray[np.bool_]

    @classmethod
    def of(
        cls, frequency: Floats, size: Floats, copies: NDArray[np.number], shared: Floats
    ) -> Self:
        """Take (groups, SNPs) frequencies, each worth `size` alleles.

        `copies` are each group's alleles, were all known. `shared` is the part of its 1 / size that
        is the same at all SNPs, which may as well count as drift.
        """
        # Anscombe's constants, for all the copies, draw a frequency towards one half. For
        # the copies that are not known they draw it towards the SNP's mean. Towards one half, they
        # would squeeze the spread of rare alleles, and set shallow groups apart from deep ones.
        copies = copies.astype(np.float32)[:, None]
        mean = (frequency * size).sum(axis=0) / size.sum(axis=0).clip(1e-6)
        pull = 2 * ANSCOMBE * (1 - size / copies).clip(0)
        frequency = (frequency * size + mean * pull) / (size + pull)
        values = np.arcsin(np.sqrt((frequency * copies + ANSCOMBE) / (copies + 2 * ANSCOMBE)))
        variances = (1 / np.maximum(size, Tuning.no_data) - shared[:, None]).clip(0) / 4
        return cls(values, variances, size > 0)

    def completed(self, rng: np.random.Generator) -> "Arcsines":
        """Give each gap the error that its variance claims, so that it does not narrow the null."""
        errors = rng.standard_normal(self.values.shape, np.float32) * np.sqrt(self.variances)
        values = np.where(self.has_data, self.values, self.values + errors)
        return Arcsines(values, self.variances, self.has_data)


@dataclass(frozen=True)
class ArcsineEqualiser:
    """Works on the differences from the best-measured group, which comes first in `order`."""

    order: NDArray[np.intp]
    equaliser: Equaliser

    @classmethod
    def fit(cls, arcsines: Arcsines) -> Self:
        order = np.argsort(arcsines.variances.mean(axis=1), kind="stable")
        return cls(order, Equaliser.fit(*_differences(arcsines, order)))

    def contrasted(self, arcsines: Arcsines, contrasts: NDArray[np.float64]) -> Floats:
        """Return (contrasts, SNPs) values with one null. Each row of `contrasts` sums to zero."""
        differences, noise = _differences(arcsines, self.order)
        mixing = contrasts[:, self.order[1:]] @ self.equaliser.usual
        return mixing.astype(np.float32) @ self.equaliser.whitened(differences, noise)


def _differences(arcsines: Arcsines, order: NDArray[np.intp]) -> tuple[Floats, DifferenceNoise]:
    differences = arcsines.values[order[1:]] - arcsines.values[order[0]]
    return differences, DifferenceNoise(arcsines.variances[order])
