"""False discovery rates of the lists that end at each SNP. Tied SNPs enter a list together."""

import bisect
import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

_STEP = 1 << 18


def bayesian_qvalues(posterior: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the mean posterior probability of neutrality among SNPs at least as probable."""
    neutral, inverse, ties = np.unique(1 - posterior, return_inverse=True, return_counts=True)
    return (np.cumsum(neutral * ties) / np.cumsum(ties))[inverse]


def benjamini_hochberg(neg_log10_p: NDArray[np.float64], n_tests: int = 0) -> NDArray[np.float64]:
    """Return the adjusted p-values of Benjamini & Hochberg (1995), of all `n_tests` or the best.

    The test of rank r has q = min over r' >= r of p_r' n / r'.
    """
    log_p, inverse, ties = np.unique(-neg_log10_p, return_inverse=True, return_counts=True)
    bound = 10.0 ** (log_p + np.log10((n_tests or len(neg_log10_p)) / np.cumsum(ties)))
    return np.minimum.accumulate(bound[::-1])[::-1].clip(max=1)[inverse]


def harmonic_mean(neg_log10_ps: list[NDArray[Any]]) -> NDArray[np.float64]:
    """Join tests of the same SNPs: p = m / (1 / p_1 + ... + 1 / p_m), on the scale -log10.

    In the tail that is a valid p-value, however the m tests depend on each other (Wilson 2019).
    """
    natural = np.array(neg_log10_ps, float) * math.log(10)
    return (np.logaddexp.reduce(natural) - math.log(len(natural))).clip(0) / math.log(10)


@dataclass(frozen=True)
class Adjustment:
    """`benjamini_hochberg` as a function, which needs far less memory than a value for each SNP.

    It is a staircase. Its `steps` are ascending values of -log10 p, of which so many `tests` out of
    `n_tests` are at least as large.
    """

    steps: NDArray[np.float32]
    tests: NDArray[np.int64]
    n_tests: int

    @classmethod
    def of(cls, ascending: NDArray[np.float32]) -> Self:
        steps, tests, best = [], [], -np.inf
        for first in range(0, len(ascending), _STEP):
            values = ascending[first : first + _STEP]
            ranks = len(ascending) - np.arange(first, first + len(values))
            records = np.maximum.accumulate(np.append(best, values + np.log10(ranks)))
            is_step, best = records[1:] > records[:-1], records[-1]
            steps.append(values[is_step])
            tests.append(ranks[is_step])
        return cls(np.concatenate(steps), np.concatenate(tests), len(ascending))

    def __call__(self, neg_log10_p: NDArray[np.float32]) -> NDArray[np.float64]:
        """Return the q-values of some of the tests."""
        return self._heights(np.searchsorted(self.steps, neg_log10_p, "right") - 1)

    def least_below(self, fdr: float) -> float:
        """Return the least -log10 p whose q-value is below `fdr`, or infinity."""
        steps = range(len(self.steps))
        step = bisect.bisect(steps, -fdr, key=lambda at: -float(self._heights(at)))
        return float(self.steps[step]) if step < len(self.steps) else np.inf

    def _heights(self, steps: Any) -> NDArray[np.float64]:
        p = 10.0 ** -self.steps[steps].astype(float)
        return np.minimum(p * self.n_tests / self.tests[steps], 1)
