"""The records that are left out of every scan, each with its reason."""

from typing import TypeVar

import numpy as np

from pcadapt_core.common.errors import InputError, listing
from pcadapt_core.data.interface import SnpData

Data = TypeVar("Data", bound=SnpData)

# What rounding can leave of the variance of equal fractional dosages.
_ROUNDING = 1e-12


def screen(data: Data, min_maf: float, *, refuse_empty: bool = True) -> Data:
    """Leave out the records that no method can score, and those too rare to be wanted."""
    is_pooled = data.unit == "pool"
    if is_pooled and data.n_samples < 2:
        raise InputError("two or more pools are needed, to compare them")
    counts = data.counts()
    copies = counts.called * data.ploidy
    minor = np.minimum(counts.total, copies - counts.total)
    # Pools with equal frequencies are sound data, if as far from an outlier as can be.
    is_invariant = (counts.scatter <= _ROUNDING * counts.squares) & (not is_pooled)
    screened = (
        data.exclude(counts.called == 0, "all_missing")
        .exclude(minor == 0, "monomorphic")
        .exclude(is_invariant, "invariant_genotype")
        .exclude((counts.called == 1) & is_pooled, "too_few_called")
        .exclude(minor / np.maximum(copies, 1) < min_maf, "low_maf")
    )
    if len(screened.tested) == 0:
        reasons = screened.snps["status"].value_counts()
        listed = ", ".join(f"{count} {status}" for status, count in reasons.items() if count)
        raise InputError(f"no SNP is left to test ({listed})")
    if refuse_empty and (counts.called[screened.tested] < data.n_samples).all():
        empty = screened.sample_missing(screened.tested) == len(screened.tested)
        if empty.any():
            raise InputError(
                f"no tested SNP is called in {listing(data.samples['id'][empty])}; "
                f"leave such {data.unit}s out with --max-sample-missing or --remove"
            )
    return screened
