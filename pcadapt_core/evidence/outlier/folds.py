"""Folds for cross-validation.

Linked SNPs share a fold, and of linked outliers only the best is for training. Otherwise one
neutral haplotype would teach the test its own direction.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

from pcadapt_core.common.arrays import Array, Index, Mask, lowest
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.interface import SnpData
from pcadapt_core.model.interface import Chunk, Model
from pcadapt_core.model.ld import places_of
from pcadapt_core.stats.constants import COMMON_MAF


@dataclass(frozen=True)
class Tuning:
    folds: int = tuned(4, "the number of folds")
    stretch: int = tuned(16, "a fold is made of stretches of so many LD distances")
    one_in: int = tuned(8, "one SNP in so many counts as outlying")
    compared: int = tuned(1500, "the most outlying SNPs that are compared, wherever they lie")
    same_haplotype: float = tuned(0.5, "beyond structure, the r^2 that makes two of them one")


@dataclass(frozen=True)
class Folds:
    """The `fold` of each SNP of the fit, and whether it `is_training` for the other folds."""

    fit_chunk: Chunk
    fold: Index
    is_training: Mask
    count: int = Tuning.folds

    def of(self, chunk: Chunk) -> Index:
        """Another SNP joins the fold of the nearest in the fit: the one that it is linked to."""
        if chunk is self.fit_chunk:
            return self.fold
        bounds, folds = self._stretches
        return folds[np.searchsorted(bounds, places_of(chunk.data))]

    @cached_property
    def _stretches(self) -> tuple[NDArray[np.int64], Index]:
        """The places at which the fold changes, and the folds before and after them."""
        places = places_of(self.fit_chunk.data)
        order = np.argsort(places, kind="stable")
        places, fold = places[order], self.fold[order]
        last = np.flatnonzero(np.diff(fold))
        return (places[last] + places[last + 1]) // 2, fold[np.append(last, -1)]

    def join_block(self, block: Mask, distances: Array) -> None:
        """A block is longer than LD usually goes, so otherwise one end would train the other."""
        best = np.flatnonzero(block)[distances[block].argmax()]
        self.fold[block], self.is_training[block] = self.fold[best], False
        self.is_training[best] = True


def make_folds(model: Model, distances: Array, use_labels: bool, rng: np.random.Generator) -> Folds:
    """`distances` say how outlying the SNPs of the model's sample are."""
    sample, ld = model.fit_chunk, model.fold_distance
    window, stretch = (_windows(sample.data, width) for width in (ld, Tuning.stretch * ld))
    fold = rng.integers(Tuning.folds, size=stretch.max() + 1)[stretch]

    is_training = model.null_snps.copy()
    best_first = np.flatnonzero(is_training)[np.argsort(-distances[is_training], kind="stable")]
    outlying = best_first[: len(best_first) // Tuning.one_in + 1]
    is_training[outlying[pd.Series(window[outlying]).duplicated().to_numpy()]] = False

    # One haplotype may lie in several places. Training SNPs come first, so that it keeps one.
    count = min(Tuning.compared, len(distances) // Tuning.one_in + 1)
    largest = lowest(-distances, count)
    largest = largest[np.argsort(~is_training[largest], kind="stable")]
    pairs = model.in_strong_ld(largest, Tuning.same_haplotype, use_labels=use_labels)
    haplotype = connected_components(pairs, directed=False)[1]
    first = largest[np.unique(haplotype, return_index=True)[1][haplotype]]
    fold[largest], is_training[largest[largest != first]] = fold[first], False

    folds = Folds(sample, fold, is_training)
    of_sound_snps = np.where(model.well_measured & (sample.maf >= COMMON_MAF), distances, -1)
    for block in sample.ld_blocks:
        if block.contig is not None:
            folds.join_block(block.extent(sample.data), of_sound_snps)
    return folds


def _windows(data: SnpData, width: int) -> Index:
    """Number the windows of the tested SNPs. One without a position has a window to itself."""
    return pd.factorize(places_of(data, width))[0] if width else np.arange(len(data.tested))
