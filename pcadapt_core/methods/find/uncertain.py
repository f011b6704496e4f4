"""Comparing individuals whose genotypes are not known for sure."""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.errors import listing
from pcadapt_core.data.interface import Rows, SnpData
from pcadapt_core.data.likelihoods.likelihoods import Likelihoods
from pcadapt_core.stats.kinship import Neighbours
from pcadapt_core.stats.uncertain_kinship import compare

# A SNP is well imputed if its dosages leave this share of a genotype's variance in doubt, or less.
_MOST_DOUBT, _LEAST_SHARE = 0.15, 0.5


def well_imputed(data: SnpData, rows: Rows) -> Rows:
    """Poorly imputed dosages lie near their mean, so everybody would look like everybody's kin."""
    dosages = np.ma.masked_less(data.dosages(rows), 0)
    mean, fraction = dosages.mean(axis=1), dosages % 1
    doubt = (fraction * (1 - fraction)).mean(axis=1)
    is_sure = np.ma.filled(doubt <= _MOST_DOUBT * mean * (1 - mean / data.ploidy), False)
    # If few pass, they do so by chance.
    return rows[is_sure & (is_sure.mean() > _LEAST_SHARE)]


def compare_by_reads(
    data: SnpData, rows: Rows
) -> tuple[Neighbours, NDArray[np.float64], list[str]]:
    """Return the neighbours, each individual's heterozygosity, and a warning of any left out."""
    assert isinstance(data, Likelihoods)
    found = compare(data, rows)
    unsure = data.samples["id"][np.isnan(found.heterozygosity)]
    if unsure.empty:
        return found.near, found.heterozygosity, []
    who = "all individuals" if len(unsure) == data.n_samples else listing(unsure, 8)
    warning = (
        f"The checks for relatives and contamination were skipped for {who}: there are too few "
        "sites with two reads or more."
    )
    return found.near, found.heterozygosity, [warning]
