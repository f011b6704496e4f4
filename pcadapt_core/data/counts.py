"""Sums over individuals, from which allele frequencies and variances follow."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class SnpCounts:
    """The individuals called, and the sum and the sum of squares of their dosages.

    There is a value per SNP, or per SNP and population. The sums of hard calls are whole numbers.
    """

    called: NDArray[np.int64]
    total: NDArray[Any]
    squares: NDArray[Any]

    @classmethod
    def of_groups(cls, dosages: NDArray[Any], starts: NDArray[np.intp]) -> Self:
        """Sum (SNPs, individuals) dosages over the runs of individuals that begin at `starts`."""
        is_whole = dosages.dtype.kind == "i"
        known = np.maximum(dosages, 0).astype(np.int16 if is_whole else float)
        sum_type = np.int64 if is_whole else float
        return cls(
            called=np.add.reduceat(dosages >= 0, starts, 1, np.int64),
            total=np.add.reduceat(known, starts, 1, sum_type),
            squares=np.add.reduceat(known * known, starts, 1, sum_type),
        )

    @property
    def mean(self) -> NDArray[np.float64]:
        """The mean dosage of the called individuals, 0 if there is none."""
        return self.total / np.maximum(self.called, 1)

    @property
    def scatter(self) -> NDArray[np.float64]:
        """The sum of squared deviations from the mean."""
        return (self.squares * self.called - self.total**2) / np.maximum(self.called, 1)
