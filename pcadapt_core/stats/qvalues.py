"""False discovery rates of the lists that end at each SNP. Tied SNPs enter a list together."""

import numpy as np
from numpy.typing import NDArray

DEFAULT_FDR = 0.1


def bayesian_qvalues(posterior: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the mean posterior probability of neutrality among SNPs at least as probable."""
    neutral, inverse, ties = np.unique(1 - posterior, return_inverse=True, return_counts=True)
    return (np.cumsum(neutral * ties) / np.cumsum(ties))[inverse]


def benjamini_hochberg(neg_log10_p: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the adjusted p-values of Benjamini & Hochberg (1995)."""
    log_p, inverse, ties = np.unique(-neg_log10_p, return_inverse=True, return_counts=True)
    bound = 10.0 ** (log_p + np.log10(len(neg_log10_p) / np.cumsum(ties)))
    return np.minimum.accumulate(bound[::-1])[::-1].clip(max=1)[inverse]
