"""The model of individuals with calls or dosages: their principal components, and their groups."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Array, Floats, Index, Mask, Matrix, evenly
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.interface import SnpData
from pcadapt_core.model import components
from pcadapt_core.model.fit_sample import FitSample
from pcadapt_core.model.groups import Groups, structure_basis
from pcadapt_core.model.interface import Chunk, Frequencies, Model, Space, SpaceName
from pcadapt_core.model.ld import LdBlock, contig_numbers, joined, runs, split_by_direction
from pcadapt_core.model.options import FindOptions, StructureOptions
from pcadapt_core.stats.axes import Axes
from pcadapt_core.stats.components import NO_STRUCTURE
from pcadapt_core.stats.constants import ANSCOMBE
from pcadapt_core.stats.correlation import (
    beyond_chance,
    centred_rows,
    correlated_pairs,
    residual_rows,
)
from pcadapt_core.stats.directions import clade_sums
from pcadapt_core.stats.stabilised_loadings import stabilised_loadings, well_called

_TWO = 2
_ON_GROUPS_ALONE = (
    "No factor stands out from noise. Trust only those outliers whose frequencies differ between "
    "your populations."
)


@dataclass(frozen=True)
class Tuning:
    most_groups: int = tuned(200, "with more groups than this, their frequencies are not tested")
    near_r2: float = tuned(0.1, "beyond structure, the r^2 that joins outliers on one contig")
    far_r2: float = tuned(0.3, "and outliers that no map joins")
    far_r2_without_groups: float = tuned(
        0.5, "the same, if only the components stand for structure"
    )
    most_compared: int = tuned(4000, "the most outliers whose pairs are compared")
    two_clusters: float = tuned(
        0.85, "without labels, there are two populations if they explain this share of factor 1"
    )
    dominant: float = tuned(2.0, "and it has so many times the variance of the next")
    ld_individuals: int = tuned(100, "local LD is measured in at most so many individuals")


class IndividualModel(Model):
    def __init__(self, fitted: FitSample, rng: np.random.Generator) -> None:
        super().__init__(fitted)
        options, self._long_range_ld = self.genome.options, list[components.LongRangeLD]()
        if isinstance(options, FindOptions):
            self.axes, self._long_range_ld = components.components_without_ld(
                fitted, options, self.ld_distance, rng
            )
        else:
            assert isinstance(options, StructureOptions)
            self.axes = components.components_as_asked(fitted, options, rng)
        self.fit_chunk = _chunk(self.axes, fitted.ld_blocks)
        self.k_curve = self.axes.structure.curve

    @cached_property
    def ld_distance(self) -> int:
        fitted = self.fitted
        if fitted.ld_blocks:
            return fitted.ld_distance(fitted.null_snps)
        return fitted.autosomal_ld_distance

    @property
    def estimates(self) -> dict[str, Any]:
        return self.axes.estimates

    @property
    def factors(self) -> Matrix:
        kept, n_samples = self.fitted.kept, self.fitted.all_samples.n_samples
        factors = np.empty((n_samples, self.axes.structure.K))
        factors[kept] = self.axes.factors
        if len(others := np.setdiff1d(np.arange(n_samples), kept)):
            factors[others] = components.place_others(self.fitted, self.axes, others)
        return factors

    @cached_property
    def well_measured(self) -> Mask:
        self.fit_chunk.loadings["components"], lost = self._component_loadings(self.axes)
        enough = self.fit_chunk.has_enough_calls & well_called(lost)
        least = components.Tuning.snps_per_factor * self.axes.structure.K
        are_too_few = (self.fitted.null_snps & enough).sum() < least
        return self.fit_chunk.has_enough_calls if are_too_few else enough

    def project(self, data: SnpData, workers: Workers) -> Chunk:
        axes = self.axes.on(data, workers)
        blocks = [
            block.on(data, axes.matrix, self.groups, self.fit_chunk.records[block.members])
            for block in self.fit_chunk.ld_blocks
        ]
        return _chunk(axes, blocks)

    def spaces(self, *, use_labels: bool) -> dict[SpaceName, Space]:
        U, structure, groups, used = self.axes.U, self.axes.structure, self.groups, self.null_snps

        def space(name: SpaceName, *, pcs: Matrix, alone: Matrix, local: Matrix) -> Space:
            """Of m individuals or groups: their (m, K) `pcs`, and (m, d) moves if swept `alone`."""
            clades = clade_sums(pcs * np.sqrt(structure.values), alone, structure.K)
            neutral = self.loadings(self.fit_chunk, name)[:, used]
            return Space(neutral, self.fit_chunk.maf[used], local, clades)

        spaces: dict[SpaceName, Space] = {
            "components": space("components", pcs=U, alone=U, local=U)
        }
        most = min(Tuning.most_groups, used.sum() / components.Tuning.snps_per_factor)
        if use_labels and groups and len(groups.names) <= most:
            # A sweep may move one group alone, or with those that resemble it.
            centres, alone = groups.means(U), groups.contrasts.T
            with_neighbours = (groups.contrasts @ centres @ centres.T).T
            local = np.vstack([with_neighbours / np.abs(with_neighbours).max(), alone])
            spaces["groups"] = space("groups", pcs=centres, alone=alone, local=local)
            if len(groups.names) == _TWO:
                copies = self.fit_chunk.data.ploidy * groups.sizes
                p = (copies * [0, 1] + ANSCOMBE) / (copies + 2 * ANSCOMBE)
                fixed = groups.contrasts @ np.arcsin(np.sqrt(p))[:, None]
                spaces["groups"] = replace(spaces["groups"], fixed=fixed)
        return spaces

    def _loadings(self, chunk: Chunk, space: SpaceName) -> Matrix:
        if space == "components":
            return self._component_loadings(chunk.axes)[0]
        assert self.groups is not None
        return self._group_loadings(chunk.axes, self.groups)

    def _component_loadings(self, axes: Axes) -> tuple[Matrix, Array]:
        """Also returns the information that each SNP has lost to missing data."""
        return stabilised_loadings(axes)

    def _group_loadings(self, axes: Axes, groups: Groups) -> Matrix:
        """Contrast arcsin sqrt(p) between the groups. A missing call counts as it is fitted."""
        data, matrix, sizes, centres = axes.data, axes.matrix, groups.sizes, groups.means(axes.U)
        loadings, done = np.empty((len(sizes) - 1, matrix.n_columns)), 0
        for counts in data.group_counts(matrix.rows, groups.codes):
            block = slice(done, done := done + len(counts.called))
            turned = data.ploidy * counts.called - counts.total
            minor = np.where(matrix.flipped[block, None], turned, counts.total)
            fitted = (matrix.means[block] + centres @ axes.t[:, block]).T.clip(0, data.ploidy)
            filled = minor + (sizes - counts.called) * fitted
            p = (filled + ANSCOMBE) / (data.ploidy * sizes + 2 * ANSCOMBE)
            loadings[:, block] = groups.contrasts @ np.arcsin(np.sqrt(p)).T
        return loadings

    def in_strong_ld(self, snps: Index, r2: float, *, use_labels: bool) -> sparse.csr_array:
        data = self.fit_chunk.data
        basis = structure_basis(self.axes.U, self.groups if use_labels else None)
        limit = beyond_chance(r2 * data.dosage_r2, data.n_samples - basis.shape[1])
        residuals = residual_rows(data, data.tested[snps], basis)
        return correlated_pairs(residuals, limit, self.genome.workers)

    def linked(
        self, chunk: Chunk, snps: Index, together: list[Index]
    ) -> tuple[Index, sparse.csr_array]:
        data, rows = chunk.data, chunk.data.tested[snps[: Tuning.most_compared]]
        contigs, df = contig_numbers(data, rows), data.n_samples - self._basis.shape[1]
        far = Tuning.far_r2 if self.groups else Tuning.far_r2_without_groups
        near = Tuning.near_r2 if self.ld_distance else far
        near, far = (beyond_chance(r2 * data.dosage_r2, df) for r2 in (near, far))

        def limits(block: slice) -> NDArray[np.float32]:
            return np.where(contigs[block, None] == contigs, np.float32(near), np.float32(far))

        pairs = correlated_pairs(
            residual_rows(data, rows, self._basis), limits, self.genome.workers
        )
        run = runs(data, snps, self.ld_distance, together)
        if self.two_samples(use_labels=True) is None:
            loadings = chunk.axes.t[:, snps] / np.sqrt(self.axes.structure.values)[:, None]
            run = split_by_direction(run, loadings)
        in_blocks = [np.flatnonzero(block.extent(data)[snps]) for block in chunk.ld_blocks]
        return joined(run, in_blocks), pairs

    def two_samples(self, *, use_labels: bool) -> Index | None:
        if use_labels and self.groups:
            return self.groups.codes if len(self.groups.names) == _TWO else None
        first, (variance, *others) = self.axes.U[:, 0], self.axes.structure.values
        halves = Groups((first > (first.min() + first.max()) / 2).astype(np.intp), ["", ""])
        is_dominant = self.axes.structure.real and variance > Tuning.dominant * max(
            others, default=0
        )
        are_two = is_dominant and halves.explained(first[:, None])[0] > Tuning.two_clusters
        return halves.codes if are_two else None

    def residuals(self, snps: Index) -> Floats:
        data, sides = self.fit_chunk.data, self.two_samples(use_labels=True)
        groups = Groups(sides, ["", ""]) if sides is not None else None
        basis = (groups.basis if groups else self._basis).astype(np.float32)
        shown = evenly(np.arange(data.n_samples), Tuning.ld_individuals)
        residuals = np.empty((len(snps), len(shown)), np.float32)
        for block, dosages in data.blocks(data.tested[snps]):
            values = centred_rows(dosages)
            residuals[block] = values[:, shown] - (values @ basis) @ basis[shown].T
        return residuals

    def frequencies(self, chunk: Chunk, snp: int) -> Frequencies:
        """Without groups, each individual is one, at the level that the components fit it."""
        data, axes, is_minor = chunk.data, chunk.axes, not chunk.axes.matrix.flipped[snp]
        dosages = data.fitted_dosages(axes.matrix.rows[snp], self._basis).astype(float)
        called = (dosages >= 0).astype(float)
        if self.groups is None:
            group, names = np.arange(data.n_samples), data.samples["id"].tolist()
            level = axes.U @ axes.t[:, snp] * (1 if is_minor else -1)
        else:
            group, names = self.groups.codes, self.groups.names
            # One more individual with the overall mean keeps a tiny group from leading by chance.
            sums = np.bincount(group, dosages * called) + np.average(dosages, weights=called)
            level = sums / (np.bincount(group, called) + 1)
        return Frequencies(dosages / data.ploidy, called, group, names, level, is_minor)

    @cached_property
    def _basis(self) -> Matrix:
        return structure_basis(self.axes.U, self.groups)

    def warnings(self, *, groups_used: int) -> list[str]:
        """The user's populations can differ at a SNP though no factor tells them apart."""
        own = [
            _ON_GROUPS_ALONE if groups_used and text == NO_STRUCTURE else text
            for text in self.axes.warnings
        ]
        own += [] if groups_used else self._why_unused()
        return [*components.long_range_ld_warnings(self.fitted, self._long_range_ld), *own]

    def _why_unused(self) -> list[str]:
        """Say why the user's populations were not compared."""
        samples = self.fit_chunk.data.samples
        count = samples["population"].nunique() if "population" in samples else 0
        if count < _TWO or not self.genome.options.in_use().get("labels"):
            return []
        if samples["population"].hasnans:
            why = "some individuals have none. Give them one, or leave them out"
        elif self.groups is None or len(self.groups.names) != count:
            why = "most are too small. Join neighbours into larger ones"
        elif count > Tuning.most_groups:
            why = f"there may be at most {Tuning.most_groups}. Join neighbours into larger ones"
        else:
            needed = count * components.Tuning.snps_per_factor
            why = f"that needs {needed:,} common SNPs. Use more SNPs, or join neighbours"
        return [f"The frequencies of your {count} populations were not compared: {why}."]

    def steps(self, *, groups_used: int) -> list[str]:
        on_groups = f", and on the frequencies of your {groups_used} populations or sites."
        alone = " alone; no populations or sites were used."
        return [
            self._ld_step("SNPs were thinned for the fit, and all were scored"),
            self._structure_step("chosen from the data"),
            f"Scan: on the factors{on_groups if groups_used else alone}",
        ]


def _chunk(axes: Axes, ld_blocks: list[LdBlock]) -> Chunk:
    p = axes.matrix.frequencies
    # A regression on the mean and K factors needs K + 2 individuals.
    has_enough_calls = axes.matrix.called >= axes.structure.K + 2
    return Chunk(axes.data, np.minimum(p, 1 - p), has_enough_calls, ld_blocks, axes)
