"""Filters on the depth of pools, and on the reads of the minor allele."""

from dataclasses import replace

import numpy as np

from pcadapt_core.common.messages import InputError
from pcadapt_core.data import LEAST_DEPTH
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.pools import Pools
from pcadapt_core.formats.options import LEAST_COUNT, POOL_FILTERS, FilterOptions
from pcadapt_core.formats.remarks import Remarks


def with_least_depth(pools: SnpData, options: FilterOptions) -> Pools:
    assert isinstance(pools, Pools)
    given = [name for name in POOL_FILTERS if getattr(options, name) is not None]
    if given and pools.measure == "frequencies":
        raise InputError(f"the option {given[0]} needs counts, and these are bare frequencies")
    default = LEAST_DEPTH if pools.measure == "reads" else 1
    return replace(pools, least_depth=options.min_depth or default)


def filter_sites(pools: SnpData, options: FilterOptions) -> Pools:
    assert isinstance(pools, Pools)
    if pools.measure == "frequencies":
        note = "Frequencies tell no depth, so every SNP is taken to be equally well covered."
        return Remarks([note]).added_to(pools)
    least = options.min_count or (LEAST_COUNT if pools.measure == "reads" else 1)
    (counted, depth), called = pools.totals(), pools.counts().called
    minor = np.minimum(counted, depth - counted)
    filtered = (
        pools.exclude((called < 2) & (pools.n_samples > 1), "low_depth")
        .exclude(depth > (options.max_depth or np.inf) * pools.n_samples, "high_depth")
        .exclude((minor > 0) & (minor < least), "low_minor_count")
    )
    if least == pools.least_depth == 1:
        return filtered
    note = (
        f"A pool counts at a SNP from {pools.least_depth} {pools.measure} on (--min-depth). A SNP "
        f"needs two such pools, and {least} {pools.measure} of its minor allele (--min-count)."
    )
    return Remarks([note]).added_to(filtered)
