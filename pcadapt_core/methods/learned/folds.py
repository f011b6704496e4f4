"""Folds of SNPs that are independent of each other."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.matrix import Matrix
from pcadapt_core.stats.correlation import beyond_chance, correlated_pairs, residual_rows

FOLDS = 4
# A fold is made of stretches this many times as long as linkage reaches.
_STRETCH = 16
# One SNP in this many counts as outlying.
_ONE_IN = 8
# Among this many of the largest SNPs, any that agree so well are one haplotype, wherever they lie.
_COMPARED, _SAME_HAPLOTYPE = 1500, 0.5


@dataclass(frozen=True)
class Folds:
    """Each tested SNP's fold, and whether it may teach: of linked outliers only one does."""

    fold: NDArray[np.intp]
    teaches: NDArray[np.bool_]


def make_folds(
    data: SnpData,
    reference: NDArray[np.bool_],
    lengths: NDArray[np.float64],
    reach: int,
    basis: Matrix,
    rng: np.random.Generator,
) -> Folds:
    """Only `reference` SNPs teach. `basis` spans the structure, which is not linkage."""
    rows = data.tested
    folds = folds_by_place(data, reference, lengths, reach, rng)
    fold, teaches = folds.fold, folds.teaches

    largest = np.argsort(-lengths, kind="stable")[: min(_COMPARED, len(rows) // _ONE_IN + 1)]
    # Teachers come first, so that a haplotype keeps one if it has one.
    largest = largest[np.argsort(~teaches[largest], kind="stable")]
    limit = beyond_chance(_SAME_HAPLOTYPE * data.attenuation, data.n_samples - basis.shape[1])
    pairs = correlated_pairs(residual_rows(data, rows[largest], basis), limit)
    haplotype = connected_components(pairs, directed=False)[1]
    first = largest[np.unique(haplotype, return_index=True)[1][haplotype]]
    fold[largest] = fold[first]
    teaches[largest[largest != first]] = False
    return Folds(fold, teaches)


def folds_by_place(
    data: SnpData,
    reference: NDArray[np.bool_],
    lengths: NDArray[np.float64],
    reach: int,
    rng: np.random.Generator,
) -> Folds:
    """Deal out long stretches. Of the outlying SNPs in a window of linkage, the best teaches."""
    window, stretch = (_windows(data, width) for width in (reach, _STRETCH * reach))
    fold = rng.integers(FOLDS, size=stretch.max() + 1)[stretch]
    best_first = np.flatnonzero(reference)[np.argsort(-lengths[reference], kind="stable")]
    outlying = best_first[: len(best_first) // _ONE_IN + 1]
    teaches = reference.copy()
    teaches[outlying[pd.Series(window[outlying]).duplicated().to_numpy()]] = False
    return Folds(fold, teaches)


def with_blocks(
    folds: Folds, blocks: Sequence[NDArray[np.bool_]], lengths: NDArray[np.float64]
) -> Folds:
    """Put each block in one fold, and let its best SNP alone teach.

    A block is longer than linkage usually reaches, so otherwise one end would teach the other.
    """
    fold, teaches = folds.fold.copy(), folds.teaches.copy()
    for block in blocks:
        best = np.flatnonzero(block)[lengths[block].argmax()]
        fold[block], teaches[block] = fold[best], False
        teaches[best] = True
    return Folds(fold, teaches)


def _windows(data: SnpData, width: int) -> NDArray[np.intp]:
    """Number the windows of the tested SNPs. One without a position has a window to itself."""
    rows = data.tested
    alone = np.arange(len(rows))
    if width == 0:
        return alone
    contigs = pd.factorize(data.snps["chrom"])[0][rows].astype(np.int64)
    windows = (contigs << 40) + data.snps["pos"].to_numpy()[rows] // width
    return pd.factorize(np.where(data.placed[rows], windows, -1 - alone))[0]
