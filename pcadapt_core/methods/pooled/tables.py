"""What `find` tells of each pool, and of the pools that carry a region."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.data.interface import Rows
from pcadapt_core.data.pools import Pools
from pcadapt_core.data.tables import OK

_SAMPLED_SNPS, _MOST_NAMED = 20_000, 12
# A pool is set aside if it has data at fewer SNPs than this share of the median pool's.
_LEAST_CALLS = 0.25


def spread(rows: Rows) -> Rows:
    """Return enough of the rows for a mean, evenly spread."""
    return rows[:: -(-len(rows) // _SAMPLED_SNPS)]


def pool_table(pools: Pools, *, set_aside: bool) -> pd.DataFrame:
    """Describe each pool. `closest` is the one whose frequencies differ least, beyond sampling."""
    frequency, size, depth = (part.astype(float) for part in pools.estimates(spread(pools.tested)))
    called = (size > 0).astype(float)
    call_rate = called.mean(axis=0)
    is_sparse = set_aside & (call_rate < _LEAST_CALLS * np.median(call_rate))
    # Two alleles that are drawn from a pool differ with this chance.
    within = 2 * frequency * (1 - frequency) * size / np.maximum(size - 1, 1)
    between = frequency.T @ (called - frequency)
    own = within.T @ called
    with np.errstate(divide="ignore", invalid="ignore"):
        fst = 1 - (own + own.T) / 2 / (between + between.T)
        heterozygosity = within.sum(axis=0) / called.sum(axis=0)
    np.fill_diagonal(fst, np.nan)
    closest = np.nan_to_num(fst, nan=np.inf).argmin(axis=1)
    table = pools.samples.filter(["id", "population", "pool_size"]).assign(
        status=np.where(is_sparse | (call_rate == 0), "low_call_rate", OK),
        call_rate=call_rate,
        mean_depth=depth.mean(axis=0) if pools.measure == "reads" else np.nan,
        heterozygosity=heterozygosity,
        closest=pools.samples["id"].to_numpy()[closest],
        fst=fst[np.arange(len(fst)), closest],
    )
    table.loc[table["fst"].isna(), "closest"] = np.nan
    return table


def carriers(pools: Pools, snp: int, lead: pd.Series) -> dict[str, Any]:
    """Name the pools that go at least half as far from the median as the farthest, the same way."""
    row = np.array([lead["record"] - 1])
    frequency, size, _ = (part[0].astype(float) for part in pools.estimates(row))
    called, overall = size > 0, np.average(frequency, weights=size)
    # Two more alleles at the overall frequency keep a shallow pool from leading by chance.
    level = (frequency * size + 2 * overall) / (size + 2)
    departure = np.where(called, level - np.median(level[called]), 0)
    up, down = departure.max(), -departure.min()
    # Between two pools the departures are equal, and the rarer allele is named.
    rises = overall <= 0.5 if np.isclose(up, down) else up > down
    departure, frequency = (departure, frequency) if rises else (-departure, 1 - frequency)
    chosen = np.argsort(-departure, kind="stable")[: (departure >= departure.max() / 2).sum()]
    carries = np.isin(np.arange(len(size)), chosen)
    names = pools.samples["id"].to_numpy()[chosen]
    allele = lead["counted" if rises else "other"]
    return {
        "allele": ("counted" if rises else "other") if allele == "." else allele,
        "frequency_in_carriers": _mean(frequency[carries], size[carries]),
        "frequency_in_others": _mean(frequency[~carries], size[~carries]),
        "n_carriers": len(chosen),
        "carriers": ", ".join([*names[:_MOST_NAMED], *["..."] * (len(names) > _MOST_NAMED)]),
    }


def _mean(values: NDArray[np.float64], weights: NDArray[np.float64]) -> float:
    return float(values @ weights / weights.sum()) if weights.any() else np.nan
