"""Individuals that should not shape the fit, and the table that tells of everybody."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from pcadapt_core._native.workers import Workers
from pcadapt_core.data.interface import Rows, SnpData
from pcadapt_core.data.tables import OK
from pcadapt_core.methods.find.uncertain import compare_by_reads, well_imputed
from pcadapt_core.methods.stabilized.loadings import COMMON
from pcadapt_core.stats.kinship import Neighbours, nearest_neighbours

Statuses = NDArray[np.object_]

REASONS = {
    "low_call_rate": "with few calls",
    "contaminated": "with far too many heterozygous calls (contaminated, or hybrids)",
    "duplicate": "as duplicates or clones",
    "relative": "as close relatives",
    "outlier": "as far outliers",
}
# KING's bounds, halfway on a log scale between twins, first-degree and second-degree relatives.
_DUPLICATE, _RELATIVE = 2**-1.5, 2**-2.5
_USUAL_RANK, _MOST_USUAL = 3, 0.4
# An even mixture of two samples has an inbreeding coefficient near -0.6.
_CONTAMINATED, _CONTAMINATED_SPREADS = -0.2, 5
_MORE_HETEROZYGOUS = 1.15
_LEAST_CALLS = 0.25
"""Of the median individual's."""
# A sample that is mostly families has no unrelated core to fall back on.
_MOST_RELATIVES, _LEAST_KEPT = 0.4, 10
_MOST_SNPS, _LEAST_SNPS = 8000, 200


@dataclass(frozen=True)
class SampleCheck:
    """`table` has a row per individual, with its `status`."""

    table: pd.DataFrame
    warnings: list[str]


def check_samples(data: SnpData, workers: Workers, *, set_aside: bool) -> SampleCheck:
    """Describe everybody and, if `set_aside`, give a reason to those who would mislead the fit."""
    call_rate = 1 - data.sample_missing(data.tested) / len(data.tested)
    rows = _informative_rows(data)
    sure = well_imputed(data, rows) if data.kind == "dosages" else rows
    if data.kind == "likelihoods":
        near, heterozygosity, warnings = compare_by_reads(data, rows)
    else:
        near = nearest_neighbours(data, sure if len(sure) >= _LEAST_SNPS else rows, workers)
        heterozygosity, warnings = _heterozygosity(data, rows), []
    kinship, status = near.kinship(), np.full(data.n_samples, OK, object)
    status[call_rate == 0] = "low_call_rate"
    if set_aside and len(sure) < _LEAST_SNPS:
        needed = "common, well imputed SNPs" if data.kind == "dosages" else "common SNPs"
        warnings.append(f"The samples were not checked: that needs {_LEAST_SNPS} {needed}.")
    elif set_aside:
        status[call_rate < _LEAST_CALLS * np.median(call_rate)] = "low_call_rate"
        status[_is_contaminated(near) & (status == OK)] = "contaminated"
        warnings += _drop_kin(near, kinship, call_rate, status)
    # One who is set aside is shown with the relative who stays in its place.
    stays = (status != OK)[:, None] & (status == OK)[near.index] & (kinship > _RELATIVE)
    everybody, closest = np.arange(data.n_samples), (kinship + stays).argmax(axis=1)
    table = data.samples.filter(["id", "population"]).assign(
        status=status,
        call_rate=call_rate,
        heterozygosity=heterozygosity,
        closest=data.samples["id"].to_numpy()[near.index[everybody, closest]],
        kinship=kinship[everybody, closest],
    )
    table.loc[np.isnan(heterozygosity), ["closest", "kinship"]] = np.nan
    return SampleCheck(table, warnings)


def _informative_rows(data: SnpData) -> Rows:
    """Return common SNPs, evenly spread."""
    rows = data.tested
    frequency = data.counts(rows).mean / data.ploidy
    common = rows[np.minimum(frequency, 1 - frequency) >= COMMON]
    rows = common if len(common) else rows
    return rows[:: -(-len(rows) // _MOST_SNPS)]


def _heterozygosity(data: SnpData, rows: Rows) -> NDArray[np.float64]:
    mixed, called = np.zeros((2, data.n_samples))
    for _, dosages in data.blocks(rows):
        is_between = (dosages > 0.5 - 1e-6) & (dosages < data.ploidy - 0.5 + 1e-6)
        mixed, called = mixed + is_between.sum(axis=0), called + (dosages >= 0).sum(axis=0)
    with np.errstate(invalid="ignore"):
        return mixed / called


def _is_contaminated(near: Neighbours) -> NDArray[np.bool_]:
    """More heterozygous than random mating allows, and far more so than the others are."""
    inbreeding = near.inbreeding
    usual = np.median(inbreeding)
    spread = 1.4826 * np.median(np.abs(inbreeding - usual))
    # In a selfing species the spread is that of the selfers, and outcrossed plants are no fault.
    unusual = 0 if near.is_inbred else usual - _CONTAMINATED_SPREADS * spread
    # Among its own family anybody looks so, but is no more heterozygous than they are.
    stands_out = np.median(near.own / np.maximum(near.theirs, 1e-9), axis=1) > _MORE_HETEROZYGOUS
    return (inbreeding < min(min(usual, 0) + _CONTAMINATED, unusual)) & stands_out


def _drop_kin(
    near: Neighbours, kinship: NDArray[np.float64], call_rate: NDArray[np.float64], status: Statuses
) -> list[str]:
    """Keep one of each set of duplicates, then as many as can be of each family."""
    best_first = np.argsort(-call_rate, kind="stable")
    # If all are far more heterozygous than random mating allows, all look alike.
    least = float(np.clip(np.median(kinship[status == OK].min(axis=1)), 0, _MOST_USUAL))
    same = kinship > _raised(_DUPLICATE, least)
    clone = connected_components(_pairs(near, same, status), directed=False)[1]
    copies = best_first[pd.Series(clone[best_first]).duplicated().to_numpy()]
    if (status == OK).sum() - len(copies) < _LEAST_KEPT and len(copies):
        return [
            f"Nearly all individuals are copies of {(status == OK).sum() - len(copies)} genotypes. "
            "All were kept, but the scan compares clones, and its outliers mean little."
        ]
    status[copies] = "duplicate"
    return _drop_relatives(near, np.where(same, -1, kinship), best_first, status)


def _raised(bound: float, usual: float) -> float:
    """Return a bound on kinship for a sample in which unrelated pairs have the `usual` one."""
    return usual + bound * (1 - 2 * usual)


def _drop_relatives(
    near: Neighbours, kinship: NDArray[np.float64], best_first: NDArray[np.intp], status: Statuses
) -> list[str]:
    # With few independent SNPs, everybody resembles a few others by chance.
    of_others = kinship[status == OK]
    usual = max(float(np.median(np.sort(of_others)[:, -_USUAL_RANK:][:, 0])), 0)
    related, dropped = _pairs(near, kinship > _raised(_RELATIVE, usual), status), []
    degree = related.sum(axis=1).astype(float)
    while degree.max() > 0:
        # The one with most relatives goes; among equals, the one with fewest calls.
        worst = int(best_first[::-1][degree[best_first[::-1]].argmax()])
        dropped.append(worst)
        degree[related[[worst]].indices] -= 1
        degree[worst] = -np.inf
    kept = (status == OK).sum()
    if dropped and (len(dropped) > _MOST_RELATIVES * kept or kept - len(dropped) < _LEAST_KEPT):
        return [
            f"{len(dropped)} of {kept} individuals have a close relative among the others. That is "
            "too many to set aside, so the factors may show families rather than populations."
        ]
    status[dropped] = "relative"
    if usual < _RELATIVE:
        return []
    return [
        f"Most individuals have a kinship of {usual:.2f} or more with {_USUAL_RANK} others. The "
        "sample may be made of families, or have too few independent SNPs or too many "
        "heterozygotes to tell. Only pairs well above that level count as relatives."
    ]


def _pairs(near: Neighbours, chosen: NDArray[np.bool_], status: Statuses) -> sparse.csr_array:
    """Return the chosen pairs of individuals that are both still in, as a symmetric matrix."""
    is_in = status == OK
    first, slot = np.nonzero(chosen & is_in[:, None] & is_in[near.index])
    shape = (len(status), len(status))
    pairs = sparse.csr_array((np.ones(len(first), bool), (first, near.index[first, slot])), shape)
    return pairs + pairs.T
