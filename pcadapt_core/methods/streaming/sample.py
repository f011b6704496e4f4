"""The SNPs that stand for a whole genome in the fit."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.data.interface import Rows, SnpData, block_slices
from pcadapt_core.data.screening import reasons_not_to_test
from pcadapt_core.data.tables import OK

_PROBES = 4000
_STEP = 1 << 18


def excerpt(
    data: SnpData, rows: Rows, workers: Workers | None = None, *, named: bool = True
) -> SnpData:
    """Return the ascending `rows` in memory, with their `records`."""
    part = data.subset(rows, workers, named=named)
    return replace(part, snps=part.snps.assign(record=rows))


def sampled_rows(data: SnpData, size: int, least_maf: float, workers: Workers) -> Rows:
    """Return about `size` rows that are evenly spread over those with so common a minor allele.

    If hardly any is so common, the rows are any that are not left out.
    """
    is_ok = (data.snps["status"] == OK).to_numpy()
    probes = spread_rows(is_ok, _PROBES)
    share = len(usable_rows(data, probes, least_maf, workers)) / len(probes)
    candidates = spread_rows(is_ok, math.ceil(size / max(share, 1 / _PROBES)))
    rows = usable_rows(data, candidates, least_maf, workers)
    return rows if len(rows) else spread_rows(is_ok, size)


def spread_rows(mask: NDArray[np.bool_], count: int) -> Rows:
    """Return `count` of the rows in `mask`, evenly spaced among them, or all if they are fewer."""
    total = int(np.count_nonzero(mask))
    return ranked_rows(mask, np.arange(min(count, total)) * total // max(min(count, total), 1))


def ranked_rows(mask: NDArray[np.bool_], ranks: Rows) -> Rows:
    """Equal to `np.flatnonzero(mask)[ranks]` for ascending ranks, without the whole list."""
    found, before = [], 0
    for first in range(0, len(mask), _STEP):
        rows = first + np.flatnonzero(mask[first : first + _STEP])
        start, stop = np.searchsorted(ranks, [before, before + len(rows)])
        found.append(rows[ranks[start:stop] - before])
        before += len(rows)
    return np.concatenate(found)


def usable_rows(data: SnpData, rows: Rows, least_maf: float, workers: Workers) -> Rows:
    """Return those of the ascending `rows` that vary, with so common a minor allele."""

    def usable(block: slice) -> Rows:
        counts = data.counts(rows[block])
        reasons = reasons_not_to_test(data, counts, least_maf)
        return rows[block][~np.any(list(reasons.values()), axis=0)]

    blocks = block_slices(len(rows), max(data.n_samples // 4, 256))
    return np.concatenate([rows[:0], *workers.map(usable, blocks)])
