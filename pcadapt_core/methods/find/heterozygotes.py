"""Collapsed paralogs: two loci read as one give more heterozygotes than mating can."""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.data.counts import SnpCounts
from pcadapt_core.data.interface import SnpData

# F_IS sqrt(n) is near standard normal under random mating; one SNP in 30,000 falls below this.
_OVERALL = -4.0
# In a large sample a slight excess is significant, and harmless.
LEAST_EXCESS = 0.25


def inbreeding(counts: SnpCounts, ploidy: int) -> NDArray[np.float64]:
    """Return F_IS, from the variance of dosages against the binomial one; 0 if there is none."""
    binomial = counts.total * (1 - counts.mean / ploidy)
    ratio = np.divide(counts.scatter, binomial, out=np.ones(binomial.shape), where=binomial > 0)
    return (ratio - 1) / (ploidy - 1)


def usual_inbreeding(data: SnpData) -> float:
    """Return the median F_IS if it is negative: clones and hybrids have an excess everywhere."""
    if data.ploidy == 1:
        return 0
    return min(float(np.median(inbreeding(data.counts(data.tested), data.ploidy))), 0)


def paralogs_overall(data: SnpData, usual: float | None = None) -> NDArray[np.bool_]:
    """Return the tested SNPs with far more heterozygotes, among everybody, than is `usual`."""
    if data.ploidy == 1 or not data.has_calls:
        return np.zeros(len(data.tested), bool)
    counts = data.counts(data.tested)
    f = inbreeding(counts, data.ploidy) - (usual_inbreeding(data) if usual is None else usual)
    return (f * np.sqrt(counts.called) < _OVERALL) & (f < -LEAST_EXCESS)
