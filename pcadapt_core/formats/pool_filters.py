"""Filters on the depth of pools, and on the reads of the minor allele."""

from dataclasses import replace

import numpy as np

from pcadapt_core.common.messages import InputError
from pcadapt_core.data import LEAST_DEPTH
from pcadapt_core.data.disk.cells import DiskPools
from pcadapt_core.data.interface import SnpData, block_slices
from pcadapt_core.data.pools import Pools
from pcadapt_core.formats.options import LEAST_COUNT, POOL_FILTERS, FilterOptions
from pcadapt_core.formats.remarks import Remarks


def with_least_depth(pools: SnpData, options: FilterOptions) -> SnpData:
    assert isinstance(pools, Pools | DiskPools)
    given = [name for name in POOL_FILTERS if getattr(options, name) is not None]
    if given and pools.measure == "frequencies":
        raise InputError(f"the option {given[0]} needs counts, and these are bare frequencies")
    default = LEAST_DEPTH if pools.measure == "reads" else 1
    return replace(pools, least_depth=options.min_depth or default)


def filter_sites(pools: SnpData, options: FilterOptions) -> SnpData:
    assert isinstance(pools, Pools | DiskPools)
    if pools.measure == "frequencies":
        note = "Frequencies tell no depth, so every SNP is taken to be equally well covered."
        return Remarks([note]).added_to(pools)
    least = options.min_count or (LEAST_COUNT if pools.measure == "reads" else 1)
    reasons = np.empty((3, pools.n_snps), bool)
    for block in block_slices(pools.n_snps, 4 * pools.n_samples):
        part = pools.subset(np.arange(block.start, block.stop), named=False)
        assert isinstance(part, Pools)
        (counted, depth), called = part.totals(), part.counts().called
        minor = np.minimum(counted, depth - counted)
        reasons[0, block] = (called < 2) & (pools.n_samples > 1)
        reasons[1, block] = depth > (options.max_depth or np.inf) * pools.n_samples
        reasons[2, block] = (minor > 0) & (minor < least)
    statuses = ("low_depth", "high_depth", "low_minor_count")
    filtered = pools.exclude_each(dict(zip(statuses, reasons, strict=True)))
    if least == pools.least_depth == 1:
        return filtered
    note = (
        f"A pool counts at a SNP from {pools.least_depth} {pools.measure} on (--min-depth). A SNP "
        f"needs two such pools, and {least} {pools.measure} of its minor allele (--min-count)."
    )
    return Remarks([note]).added_to(filtered)
