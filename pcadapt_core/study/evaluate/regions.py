"""The one rule by which every method is scored on linked SNPs.

Take the SNPs best first. Each that is still free leads a region, and claims all SNPs within twice
the distance `near`. A region is true if its lead is within `near` of a causal site, and it finds
that one site only.

So regions have one width, whatever a method reports: a call that spans a chromosome becomes many
regions, of which only those that peak at a causal site are true. What a method leaves untested
makes regions too. They come last and find nothing, so a method gains nothing by listing only hits.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_MISSED = (np.nan, False, True)


def by_region(snps: pd.DataFrame, near: float) -> pd.DataFrame:
    """Turn SNPs into what is counted: the regions, and the causal sites that none found.

    Both tables have `score`, `called` and `selected`; the SNPs also have `chrom` and `place`. A
    region has the score and call of its lead, and a missed site has neither.
    """
    units: list[tuple[float, bool, bool]] = []
    for _, chromosome in snps.groupby("chrom", sort=False):
        place, score = chromosome["place"].to_numpy(float), chromosome["score"].to_numpy(float)
        called = chromosome["called"].to_numpy(bool)
        leads = region_leads(place, score, called, 2 * near)
        sites = place[chromosome["selected"].to_numpy(bool)]
        # Leads are over 2 near apart, so no site is found twice.
        is_true = (np.abs(sites[:, None] - place[leads]) <= near).any(axis=0)
        is_true &= ~np.isnan(score[leads])
        units += zip(score[leads], called[leads], is_true, strict=True)
        units += [_MISSED] * (len(sites) - is_true.sum())
    return pd.DataFrame(units, columns=["score", "called", "selected"])


def region_leads(
    place: NDArray[np.float64], score: NDArray[np.float64], called: NDArray[np.bool_], reach: float
) -> NDArray[np.intp]:
    """Calls come first, so that a better SNP that was not called hides none. NaN sorts last."""
    free, leads = np.ones(len(score), bool), []
    for snp in np.lexsort((-score, ~called)):
        if free[snp]:
            leads.append(snp)
            free &= np.abs(place - place[snp]) > reach
    return np.array(leads, np.intp)
