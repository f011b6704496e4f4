"""What evidence, checks and regions may ask of a model, whatever the kind of data."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy import sparse

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Array, Floats, Index, Mask, Matrix, Rows
from pcadapt_core.common.messages import counted
from pcadapt_core.data.interface import SnpData
from pcadapt_core.model.fit_sample import FitSample
from pcadapt_core.model.ld import LdBlock
from pcadapt_core.stats.axes import Axes

SpaceName = Literal["components", "groups"]
"""A SNP has loadings on the K principal components, and on the contrasts between groups."""


@dataclass(frozen=True)
class Chunk:
    """Some records, as the model sees them. Each array has a value for each tested SNP."""

    data: SnpData
    maf: Array
    has_enough_calls: Mask
    ld_blocks: list[LdBlock] = field(default_factory=list)
    projection: Axes | None = None
    loadings: dict[SpaceName, Matrix] = field(default_factory=dict)

    @property
    def axes(self) -> Axes:
        """Its projection on the components, for whatever needs individuals."""
        assert self.projection is not None
        return self.projection

    @cached_property
    def records(self) -> Rows:
        return self.data.records[self.data.tested]

    def rows(self, records: Rows) -> Rows:
        """Return the rows of `data` that hold these of its tested `records`."""
        return self.data.tested[np.searchsorted(self.records, records)]

    @cached_property
    def in_suspect_block(self) -> Mask:
        suspects = [block.suspects(self.data) for block in self.ld_blocks]
        return np.any([np.zeros(len(self.maf), bool), *suspects], axis=0)


@dataclass(frozen=True)
class Space:
    """What a test needs to know of loadings in d dimensions.

    Attributes
    ----------
    neutral, maf
        The (d, SNPs) loadings to fit a null distribution on, and those SNPs' frequencies.
    local, clades
        As (directions, d), where a sweep in one place, or in a clade, would move the loadings.
    most_df
        The null's tails must be at least as heavy as a t with so many degrees of freedom.
    fixed
        Between two groups, the (1, 1) loading of a fixed difference.
    """

    neutral: Matrix
    maf: Array
    local: Matrix
    clades: Matrix
    most_df: float = math.inf
    fixed: Matrix | None = None


@dataclass(frozen=True)
class Frequencies:
    """One SNP's counted allele in each sample, with its weight, and in each named group of them.

    A group's `level` says how it compares with the others, on any scale.
    """

    frequency: Array
    weight: Array
    group: Index
    names: list[str]
    level: Array
    is_minor: bool


class Model(ABC):
    """What is neutral, fitted on a `FitSample`. It can be pickled, for other processes.

    Attributes
    ----------
    fit_chunk
        The SNPs of the fit, as a chunk. The `null_snps` among them may shape a null distribution.
    well_measured
        The SNPs of that chunk that have lost little to missing data.
    factors
        The (samples, K) scores of all samples, kept or not, with variance 1 among the kept.
    ld_distance
        In bases, where LD has faded; 0 if there is none.
    estimates, k_curve
        For the result.
    """

    fit_chunk: Chunk
    k_curve: pd.DataFrame | None = None

    def __init__(self, fitted: FitSample) -> None:
        self.fitted, self.genome, self.groups = fitted, fitted.genome, fitted.groups

    @property
    @abstractmethod
    def factors(self) -> Matrix: ...

    @property
    @abstractmethod
    def ld_distance(self) -> int: ...

    @property
    @abstractmethod
    def estimates(self) -> dict[str, Any]: ...

    @property
    def well_measured(self) -> Mask:
        return self.fit_chunk.has_enough_calls

    @property
    def null_snps(self) -> Mask:
        return self.fitted.null_snps & self.well_measured

    @property
    def fold_distance(self) -> int:
        """SNPs within so many bases must not learn from each other."""
        return self.ld_distance

    @abstractmethod
    def project(self, data: SnpData, workers: Workers) -> Chunk:
        """Take other records of the kept samples. No SNP's values depend on the rest of them."""

    @abstractmethod
    def spaces(self, *, use_labels: bool) -> dict[SpaceName, Space]: ...

    def loadings(self, chunk: Chunk, space: SpaceName) -> Matrix:
        """Return (d, SNPs) allele frequencies on the arcsine scale, where drift is even."""
        if space not in chunk.loadings:
            chunk.loadings[space] = self._loadings(chunk, space)
        return chunk.loadings[space]

    @abstractmethod
    def _loadings(self, chunk: Chunk, space: SpaceName) -> Matrix: ...

    def in_strong_ld(self, snps: Index, r2: float, *, use_labels: bool) -> sparse.csr_array:
        """Return the pairs of these SNPs of the `sample` with that r^2, beyond structure."""
        return sparse.csr_array((len(snps), len(snps)), dtype=bool)

    @abstractmethod
    def linked(
        self, chunk: Chunk, snps: Index, together: list[Index]
    ) -> tuple[Index, sparse.csr_array]:
        """For outliers, best first: number their runs, and give the linked pairs of the best.

        Each of `together` has the places among them of some that lie on one peak.
        """

    @abstractmethod
    def two_samples(self, *, use_labels: bool) -> Index | None:
        """If the kept samples are of just two populations, return each one's: 0 or 1."""

    def residuals(self, snps: Index) -> Floats | None:
        """Return (SNPs, some individuals) dosages of the fit, less what structure explains."""
        return None

    @abstractmethod
    def frequencies(self, chunk: Chunk, snp: int) -> Frequencies: ...

    @abstractmethod
    def warnings(self, *, groups_used: int) -> Iterable[str]: ...

    @abstractmethod
    def steps(self, *, groups_used: int) -> list[str]:
        """Say how `find` dealt with LD and with structure, and how many groups it compared."""

    def _ld_step(self, if_thinned: str) -> str:
        if not self.ld_distance:
            return "Linkage: none was seen between neighbouring SNPs, so they were not thinned."
        unit, stand_in = "bases", ""
        if self.genome.is_by_order:
            unit, stand_in = "records", "the file has no map, so its order stood in for one; "
        rounded = float(f"{self.ld_distance:.2g}")
        done = if_thinned if self.genome.options.in_use()["thinning"] else "SNPs were not thinned"
        return f"Linkage: {stand_in}it fades within about {rounded:,.0f} {unit}. {done}."

    def _structure_step(self, if_chosen: str) -> str:
        how = if_chosen if self.genome.options.in_use()["K"] == "auto" else "as given"
        K, n_snps = self.estimates["K"], self.estimates["snps_fitted"]
        return f"Structure: K = {K}, {how}, fitted on {counted(n_snps, 'SNP')}."
