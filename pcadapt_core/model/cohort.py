"""What is measured of each individual or pool, for the checks of samples and for `samples.tsv`."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Array, Mask, Rows, evenly
from pcadapt_core.common.messages import listing
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.pools import Pools
from pcadapt_core.data.tables import OK
from pcadapt_core.stats import uncertain_kinship
from pcadapt_core.stats.constants import COMMON_MAF
from pcadapt_core.stats.kinship import Neighbours, nearest_neighbours

_ROUNDING = 1e-6


@dataclass(frozen=True)
class Tuning:
    most_snps: int = tuned(8000, "the most common SNPs on which individuals are compared")
    least_snps: int = tuned(200, "with fewer, they are not checked")
    most_pool_snps: int = tuned(20_000, "the most SNPs on which pools are compared")
    most_doubt: float = tuned(0.15, "a well imputed SNP leaves this share of its variance in doubt")
    least_imputed: float = tuned(0.5, "if a smaller share of the SNPs pass, they do so by chance")


@dataclass(frozen=True)
class Cohort:
    """Checks write their reasons to `status`, and add to the `warnings`.

    Attributes
    ----------
    table
        A row per sample, with its `call_rate`, its `heterozygosity` and its `closest` other.
    near
        The nearest neighbours of individuals.
    lacking
        What the data would need for the samples to be judged, if they cannot be.
    is_excerpt
        The SNPs are of a short stretch, in which strangers can share their haplotypes.
    stands_for_copies
        Those whose duplicates have been set aside.
    """

    data: SnpData
    table: pd.DataFrame
    status: np.ndarray
    near: Neighbours | None = None
    lacking: str | None = None
    warnings: list[str] = field(default_factory=list)
    is_excerpt: bool = False
    stands_for_copies: Mask | bool = False

    @property
    def neighbours(self) -> Neighbours:
        assert self.near is not None
        return self.near

    @property
    def call_rate(self) -> Array:
        return self.table["call_rate"].to_numpy()

    def show_closest(self, preferred: Any = 0) -> None:
        """Name each individual's closest kin, with a bonus for `preferred` neighbours."""
        near, kinship = self.neighbours, self.neighbours.kinship()
        chosen = np.arange(len(kinship)), (kinship + preferred).argmax(axis=1)
        self.table["closest"] = self.table["id"].to_numpy()[near.index[chosen]]
        self.table["kinship"] = kinship[chosen]
        self.table.loc[self.table["heterozygosity"].isna(), ["closest", "kinship"]] = np.nan


def describe_samples(data: SnpData, workers: Workers) -> Cohort:
    return _of_pools(data) if isinstance(data, Pools) else _of_individuals(data, workers)


def _of_individuals(data: SnpData, workers: Workers) -> Cohort:
    rows = _common_rows(data)
    are_imputed = data.kind == "dosages"
    sure, warnings = _well_imputed(data, rows) if are_imputed else rows, []
    are_enough = len(sure) >= Tuning.least_snps
    if data.kind == "likelihoods":
        # This loads Numba, which small sets of calls do without.
        from pcadapt_core.data.likelihoods.likelihoods import Likelihoods

        assert isinstance(data, Likelihoods)
        near, heterozygosity = uncertain_kinship.compare(data, rows)
        if len(unsure := data.samples["id"][np.isnan(heterozygosity)]):
            who = "all individuals" if len(unsure) == data.n_samples else listing(unsure, 8)
            warnings.append(
                f"The checks for relatives and contamination were skipped for {who}: there are "
                "too few sites with two reads or more."
            )
    else:
        near = nearest_neighbours(data, sure if are_enough else rows, workers)
        heterozygosity = _heterozygosity(data, rows)
    call_rate = 1 - data.sample_missing(data.tested) / len(data.tested)
    table = data.samples.filter(["id", "population"])
    table = table.assign(status=OK, call_rate=call_rate, heterozygosity=heterozygosity)
    needed = f"{Tuning.least_snps} common{', well imputed' if are_imputed else ''} SNPs"
    cohort = Cohort(
        data, table, _first_status(call_rate), near, None if are_enough else needed, warnings
    )
    cohort.show_closest()
    return cohort


def _first_status(call_rate: Array) -> np.ndarray:
    """A sample without any data cannot be kept, even if the checks are turned off."""
    return np.where(call_rate == 0, "low_call_rate", OK).astype(object)


def _common_rows(data: SnpData) -> Rows:
    frequency = data.counts(data.tested).mean / data.ploidy
    common = data.tested[np.minimum(frequency, 1 - frequency) >= COMMON_MAF]
    rows = common if len(common) else data.tested
    return evenly(rows, Tuning.most_snps)


def _well_imputed(data: SnpData, rows: Rows) -> Rows:
    """Poorly imputed dosages lie near their mean, so everybody would look like everybody's kin."""
    dosages = np.ma.masked_less(data.dosages(rows), 0)
    mean, fraction = dosages.mean(axis=1), dosages % 1
    doubt = (fraction * (1 - fraction)).mean(axis=1)
    is_sure = np.ma.filled(doubt <= Tuning.most_doubt * mean * (1 - mean / data.ploidy), False)
    return rows[is_sure & (is_sure.mean() > Tuning.least_imputed)]


def _heterozygosity(data: SnpData, rows: Rows) -> Array:
    mixed, called = np.zeros((2, data.n_samples))
    for _, dosages in data.blocks(rows):
        is_between = (dosages > 0.5 - _ROUNDING) & (dosages < data.ploidy - 0.5 + _ROUNDING)
        mixed, called = mixed + is_between.sum(axis=0), called + (dosages >= 0).sum(axis=0)
    with np.errstate(invalid="ignore"):
        return mixed / called


def _of_pools(pools: Pools) -> Cohort:
    """`closest` is the pool with the least F_ST, which is 1 - H_within / H_between (Hudson's)."""
    rows = evenly(pools.tested, Tuning.most_pool_snps)
    frequency, size, depth = (part.astype(float) for part in pools.estimates(rows))
    called = (size > 0).astype(float)
    # Two alleles that are drawn from a pool differ with this chance.
    within = 2 * frequency * (1 - frequency) * size / np.maximum(size - 1, 1)
    between, own = frequency.T @ (called - frequency), within.T @ called
    with np.errstate(divide="ignore", invalid="ignore"):
        fst = 1 - (own + own.T) / 2 / (between + between.T)
        heterozygosity = within.sum(axis=0) / called.sum(axis=0)
    np.fill_diagonal(fst, np.nan)
    closest = np.nan_to_num(fst, nan=np.inf).argmin(axis=1)
    table = pools.samples.filter(["id", "population", "pool_size"]).assign(
        status=OK,
        call_rate=called.mean(axis=0),
        mean_depth=depth.mean(axis=0) if pools.has_depths else np.nan,
        heterozygosity=heterozygosity,
        closest=pools.samples["id"].to_numpy()[closest],
        fst=fst[np.arange(len(fst)), closest],
    )
    table.loc[table["fst"].isna(), "closest"] = np.nan
    return Cohort(pools, table, _first_status(called.mean(axis=0)))
