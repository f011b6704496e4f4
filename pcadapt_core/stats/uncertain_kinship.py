"""Kinship from genotype likelihoods: the quantities of `kinship`, without a bias from few reads.

Posterior means are shrunk towards the SNP's mean, so that any two individuals with few reads would
pass for twins. But the product of two individuals' deviations is only shrunk by the product of
their information, which is known. What an individual shares with itself follows from its
inbreeding coefficient, which is fitted by maximum likelihood.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Array, Rows, evenly
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.interface import block_slices
from pcadapt_core.stats import kinship
from pcadapt_core.stats.kinship import Neighbours

if TYPE_CHECKING:
    from pcadapt_core.data.likelihoods.likelihoods import Likelihoods

_BLOCK = 512


@dataclass(frozen=True)
class Tuning:
    least_maf: float = tuned(
        0.1, "rarer alleles tell little of inbreeding, and differ most between populations"
    )
    most_snps: int = tuned(40_000, "the most SNPs on which individuals are compared")
    most_values: int = tuned(16_000_000, "and the most SNPs times individuals")
    newton_rounds: int = tuned(5, "steps of Newton's method for each inbreeding coefficient")
    inbreeding_range: tuple[float, ...] = tuned((-0.9, 0.99), "the bounds of that coefficient")
    least_likelihood: float = tuned(
        0.2, "the floor of 1 + F s: a negative F would give rare homozygotes a negative prior"
    )
    most_error: float = tuned(
        0.06, "nobody is judged on an inbreeding coefficient with a larger standard error"
    )


def compare(data: "Likelihoods", common: Rows) -> tuple[Neighbours, Array]:
    """Compare all pairs of individuals, on the `common` SNPs unless enough are commoner.

    Also returns the heterozygosity. It is NaN for those with too few reads, who are nobody's kin.
    """
    rows = data.tested[np.abs(data.frequencies[data.tested] - 0.5) <= 0.5 - Tuning.least_maf]
    rows = rows if 2 * len(rows) > len(common) else common
    most = min(Tuning.most_snps, max(Tuning.most_values // data.n_samples, len(common)))
    rows = evenly(rows, most)
    p = data.frequencies[rows]
    inbreeding, error = _inbreeding(data, rows)
    is_sure, variance = error < Tuning.most_error, float((p * (1 - p)).mean())
    own, squares = (1 - inbreeding) * variance / 2, (1 + inbreeding) * variance / 2
    deviations, information = _deviations(data, rows)
    count, parts = min(kinship.Tuning.neighbours, data.n_samples - 1), []
    for first in range(0, data.n_samples, _BLOCK):
        block = slice(first, first + _BLOCK)
        shared = (information[block] * (p * (1 - p))) @ information.T / variance
        products = deviations[block] @ deviations.T / np.maximum(shared, 1)
        distance = np.maximum(squares[block, None] + squares - 2 * products, 0)
        between = np.where(is_sure[block, None] & is_sure, distance + own[block, None] + own, 1)
        np.fill_diagonal(between[:, block], 2)
        index = np.argsort(between, axis=1, kind="stable")[:, :count]
        parts.append((index, np.take_along_axis(between, index, 1)))
    index, between = (np.concatenate(part) for part in zip(*parts, strict=True))
    near = Neighbours(index, between, np.repeat(own[:, None], count, 1), own[index], data.ploidy)
    return near, np.where(is_sure, 4 * own, np.nan)


def _deviations(data: "Likelihoods", rows: Rows) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """Return (individuals, SNPs) posterior means of x - p, and the information behind each."""
    deviations, information = np.empty((2, data.n_samples, len(rows)), np.float32)
    for block in block_slices(len(rows), 16 * data.n_samples):
        p = data.frequencies[rows[block], None]
        expected, known = data.posterior(rows[block], p)
        deviations[:, block], information[:, block] = (expected / 2 - p).T, known.T
    return deviations, information


def _inbreeding(data: "Likelihoods", rows: Rows) -> tuple[Array, Array]:
    """Return each individual's F and its standard error, by Newton's method.

    F adds F p q to the prior of each homozygote, so the likelihood of a SNP is 1 + F s times that
    under Hardy-Weinberg proportions.
    """
    slopes = np.empty((len(rows), data.n_samples), np.float32)
    for block in block_slices(len(rows), 16 * data.n_samples):
        p = data.frequencies[rows[block], None]
        none, one, two = np.moveaxis(data.likelihoods(rows[block]), 2, 0)
        usual = none * (1 - p) ** 2 + 2 * one * p * (1 - p) + two * p**2
        slopes[block] = p * (1 - p) * (none - 2 * one + two) / usual
    inbreeding = np.zeros(data.n_samples, np.float32)
    for _ in range(Tuning.newton_rounds):
        scores = slopes / np.maximum(1 + inbreeding * slopes, Tuning.least_likelihood)
        curvature = np.einsum("li,li->i", scores, scores) + 1e-3
        inbreeding = (inbreeding + scores.sum(axis=0) / curvature).clip(*Tuning.inbreeding_range)
    return inbreeding.astype(float), curvature.astype(float) ** -0.5
