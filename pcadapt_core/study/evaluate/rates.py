"""False discovery rates and power."""

import math

import numpy as np
from numpy.typing import NDArray

SENSITIVITIES = (0.25, 0.5, 0.75)


def fdr_at_sensitivity(
    scores: NDArray[np.float64], selected: NDArray[np.bool_], sensitivity: float
) -> float:
    """Return the share of neutral SNPs in the shortest top list that reaches the sensitivity.

    Where the list ends among tied SNPs, its length is the expected one under a random order of
    them, so the order of the file plays no part. Untested SNPs (NaN) tie for the last place.
    """
    if not selected.any():
        return math.nan
    ranked = np.where(np.isnan(scores), -np.inf, scores)
    wanted = max(1, math.ceil(sensitivity * selected.sum() - 1e-9))
    last = np.sort(ranked[selected])[-wanted]
    above, tied = ranked > last, ranked == last
    still_wanted = wanted - (above & selected).sum()
    # m selected SNPs cut the tied neutral ones into m + 1 runs of equal expected length.
    from_ties = still_wanted * (tied & ~selected).sum() / ((tied & selected).sum() + 1)
    false = (above & ~selected).sum() + from_ties
    return float(false / (false + wanted))


def call_rates(called: NDArray[np.bool_], selected: NDArray[np.bool_]) -> dict[str, float]:
    """Return the number of calls, their realised FDR (0 if there is none), and the power."""
    true = int((called & selected).sum())
    return {
        "calls": int(called.sum()),
        "realised_fdr": (called.sum() - true) / max(1, called.sum()),
        "power": true / selected.sum() if selected.any() else math.nan,
    }


def average_precision(scores: NDArray[np.float64], selected: NDArray[np.bool_]) -> float:
    """Return the mean, over the selected SNPs, of the share of true ones in the list down to each.

    Tied SNPs enter the list together. A selected SNP that was not tested (NaN) counts as 0.
    """
    if not selected.any():
        return math.nan
    tested = ~np.isnan(scores)
    everything, true = np.sort(scores[tested]), np.sort(scores[tested & selected])
    listed = len(everything) - np.searchsorted(everything, true)
    found = len(true) - np.searchsorted(true, true)
    return float((found / listed).sum() / selected.sum())
