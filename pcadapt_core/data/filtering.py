"""The records that are left out of every scan, each with its reason."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Rows
from pcadapt_core.common.messages import InputError, listing
from pcadapt_core.data.counts import SnpCounts
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.tables import ONLY_SET_ASIDE

Data = TypeVar("Data", bound=SnpData)

# What rounding can leave of the variance of equal fractional dosages.
_ROUNDING = 1e-12


def filter_snps(data: Data, min_maf: float, *, refuse_empty: bool = True) -> Data:
    """Leave out the records that no method can score, and those too rare to be wanted."""
    if not data.has_individuals and data.n_samples < 2:
        raise InputError("two or more pools are needed, to compare them")
    counts = data.counts()
    filtered = data.exclude_each(reasons_not_to_test(data, counts, min_maf))
    if len(filtered.tested) == 0:
        reasons = filtered.snps["status"].value_counts()
        listed = ", ".join(f"{count} {status}" for status, count in reasons.items() if count)
        raise InputError(f"no SNP is left to test ({listed})")
    if refuse_empty and (counts.called[filtered.tested] < data.n_samples).all():
        empty = filtered.sample_missing(filtered.tested) == len(filtered.tested)
        if empty.any():
            raise InputError(
                f"no tested SNP is called in {listing(data.samples['id'][empty])}; "
                f"leave such {data.unit}s out with --max-sample-missing or --remove"
            )
    return filtered


def filter_chunk(chunk: Data, min_maf: float) -> Data:
    """As `filter_snps`, for a part of the records, of which none need be left."""
    return chunk.exclude_each(reasons_not_to_test(chunk, chunk.counts(), min_maf))


def filter_kept(data: Data, kept: Rows, min_maf: float) -> Data:
    """Cut filtered data to the `kept` samples. A SNP that only the others vary at says so."""
    fewer = data.take_samples(kept)
    reasons = reasons_not_to_test(fewer, fewer.counts(), min_maf)
    lost = reasons.pop("all_missing") | reasons.pop("monomorphic")
    return fewer.exclude_each({ONLY_SET_ASIDE: lost} | reasons)


def reasons_not_to_test(
    data: SnpData, counts: SnpCounts, min_maf: float
) -> dict[str, NDArray[np.bool_]]:
    """Return the records that each status fits. The first that fits is given."""
    is_pooled, copies = not data.has_individuals, counts.called * data.ploidy
    minor = np.minimum(counts.total, copies - counts.total)
    return {
        "all_missing": counts.called == 0,
        "monomorphic": minor == 0,
        # Pools with equal frequencies are sound data, if as far from an outlier as can be.
        "invariant_genotype": (counts.scatter <= _ROUNDING * counts.squares) & (not is_pooled),
        "too_few_called": (counts.called == 1) & is_pooled,
        "low_maf": minor / np.maximum(copies, 1) < min_maf,
    }
