"""Sums over the SNPs that are called in both of two individuals, from which kinship follows."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Floats


class PairSums(ABC):
    """x is a dosage over the ploidy."""

    @abstractmethod
    def differences(self, block: slice) -> tuple[Floats, Floats]:
        """Return (block, everybody) numbers of SNPs, and sums of x_i (1 - x_j) + x_j (1 - x_i)."""

    @abstractmethod
    def within(
        self, individual: int, others: NDArray[np.intp]
    ) -> tuple[NDArray[Any], NDArray[Any]]:
        """For each of the `others`, sum x (1 - x) in the `individual`, and in that other."""


class DosagePairs(PairSums):
    """By matrix products, for (SNPs, individuals) dosages of any kind."""

    def __init__(self, dosages: NDArray[Any], ploidy: int) -> None:
        self._called = (dosages.T >= 0).astype(np.float32)
        self._x = np.maximum(dosages.T, 0).astype(np.float32) / np.float32(ploidy)
        self._rest = self._called - self._x
        self._within, self._complete = self._x * self._rest, bool(self._called.all())

    def differences(self, block: slice) -> tuple[Floats, Floats]:
        x, rest, called = self._x, self._rest, self._called
        if not self._complete:
            return called[block] @ called.T, x[block] @ rest.T + rest[block] @ x.T
        shared = np.full((len(x[block]), len(x)), x.shape[1], np.float32)
        return shared, x[block].sum(axis=1)[:, None] + x.sum(axis=1) - 2 * x[block] @ x.T

    def within(self, individual: int, others: NDArray[np.intp]) -> tuple[Floats, Floats]:
        called, within = self._called, self._within
        return called[others] @ within[individual], within[others] @ called[individual]
