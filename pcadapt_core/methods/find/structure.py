"""Population structure, fitted without what would pass for it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.matrix import CentredMatrix, Matrix
from pcadapt_core.methods.component_scan import common_snps
from pcadapt_core.methods.find import FindOptions
from pcadapt_core.methods.find.blocks import Block, find_blocks
from pcadapt_core.methods.find.chromosomes import special_contigs
from pcadapt_core.methods.find.heterozygotes import paralogs_overall
from pcadapt_core.methods.learned.groups import Groups, given_groups, structure_basis
from pcadapt_core.methods.stabilized.loadings import COMMON
from pcadapt_core.stats.axes import Axes, axes_of
from pcadapt_core.stats.components import CARRIER, Structure, find_structure
from pcadapt_core.stats.correlation import beyond_chance
from pcadapt_core.stats.decay import linkage_reach
from pcadapt_core.stats.linkage import dominant_runs, thinned_rows

Mask = NDArray[np.bool_]

_THINNED_R2, _REFITS = 0.1, 3
# The neutral law of K factors cannot be fitted on fewer.
_SNPS_PER_FACTOR = 10
# Setting SNPs aside must leave this many, and this share of the common ones, to fit on.
_LEAST_LEFT, _LEAST_SHARE = 50, 0.25


@dataclass(frozen=True)
class Takeover:
    """A run of `rows` that held this `share` of a component, and so was left out of the fit."""

    rows: NDArray[np.intp]
    share: float
    component: NDArray[np.float64]


@dataclass(frozen=True)
class FittedStructure:
    """The masks are over the tested SNPs.

    Attributes
    ----------
    reference, fitted
        The SNPs that shape the neutral law, and those of them that shaped the components.
    special
        The SNPs on sex chromosomes or organelles, under their flag.
    reach
        That of linkage, in bases.
    """

    axes: Axes
    groups: Groups | None
    reference: Mask
    fitted: Mask
    special: dict[str, Mask]
    paralogs: Mask
    blocks: list[Block]
    reach: int
    takeovers: list[Takeover]

    @cached_property
    def basis(self) -> Matrix:
        """An orthonormal basis for the components and the groups together."""
        return structure_basis(self.axes.U, self.groups)


def fit_structure(
    data: SnpData, options: FindOptions, rng: np.random.Generator, close_reach: Callable[[], int]
) -> FittedStructure:
    """If these SNPs show no linkage, `close_reach` gives that of any that lie between them."""
    rows, groups = data.tested, given_groups(data.samples)
    matrix = data.centred(rows, scale=False, workers=Workers(options.threads))
    reference = common_snps(matrix, COMMON)
    special = special_contigs(data) if options.block_checks else {}
    paralogs = paralogs_overall(data) if options.artefact_checks else np.zeros(len(rows), bool)
    for mask in special.values():
        reference = _without(reference, mask)
    reach, blocks = linkage_reach(data, rows[reference]), list[Block]()
    if options.block_checks:
        blocks = find_blocks(
            data, matrix, reference, groups, rng, linked=(reach or close_reach()) > 0
        )
    reference = _without(reference, paralogs)
    for block in blocks:
        reference = _without(reference, block.extent(data))

    if blocks:
        reach = linkage_reach(data, rows[reference])
    fitted, reach = _evenly(reference, options.fit_snps), reach or close_reach()
    if options.thinning and reach:
        r2 = max(_THINNED_R2 * data.attenuation, beyond_chance(0, 2 * data.n_samples))
        fitted = np.isin(rows, thinned_rows(data, rows[fitted], r2, matrix.workers))
    structure, fitted, takeovers = _components(data, matrix, fitted, options, rng)
    axes = axes_of(data, matrix, fitted, structure)
    return FittedStructure(
        axes, groups, reference, fitted, special, paralogs, blocks, reach, takeovers
    )


def _components(
    data: SnpData, matrix: CentredMatrix, used: Mask, options: FindOptions, rng: np.random.Generator
) -> tuple[Structure, Mask, list[Takeover]]:
    """Refit until no run of SNPs takes over a component, as Privé et al. (2020) do."""
    takeovers = list[Takeover]()
    for refits_left in range(_REFITS, -1, -1):
        scaled = matrix.restricted(used, scale=True)
        ids, most = data.samples["id"], int(used.sum()) // _SNPS_PER_FACTOR
        structure = find_structure(scaled, options.K, ids, rng, tolerance=1e-3, most_auto=most)
        if not (options.block_checks and refits_left):
            break
        loadings = scaled.project(structure.vectors)[:, used]
        runs = list(dominant_runs(data, data.tested[used], loadings))
        taken_over = np.isin(data.tested, [row for _, run, _ in runs for row in run])
        if (fewer := _without(used, taken_over)).sum() == used.sum():
            break
        used = fewer
        takeovers += [Takeover(run, share, structure.vectors[:, k - 1]) for k, run, share in runs]
    return structure, used, takeovers


def far_outliers(structure: Structure) -> Mask:
    """Return the few individuals that make a real component by themselves."""
    narrow = structure.vectors[:, structure.narrow]
    return (narrow**2).max(axis=1, initial=0) > CARRIER


def place_others(found: FittedStructure, everybody: SnpData, others: NDArray[np.intp]) -> Matrix:
    """Return the factors of individuals who did not shape them, by least squares on their calls."""
    axes, columns = found.axes, np.flatnonzero(found.fitted)
    matrix, K = axes.matrix, axes.structure.K
    weights = 1 / (matrix.means * (1 - matrix.frequencies))[columns]
    normal, right = np.zeros((len(others), K * K)), np.zeros((len(others), K))
    for block, values in everybody.take_samples(others).blocks(matrix.rows[columns]):
        snps = columns[block]
        minor = np.where(matrix.flipped[snps, None], everybody.ploidy - values, values)
        called, t = (values >= 0) * weights[block, None], axes.t[:, snps].T.astype(float)
        normal += called.T @ (t[:, :, None] * t[:, None, :]).reshape(len(snps), K * K)
        right += (called * (minor - matrix.means[snps, None])).T @ t
    placed = np.linalg.pinv(normal.reshape(-1, K, K)) @ right[..., None]
    return placed[..., 0] * np.sqrt(len(axes.U))


def _without(used: Mask, unwanted: Mask) -> Mask:
    left = used & ~unwanted
    return left if left.sum() >= max(_LEAST_LEFT, _LEAST_SHARE * used.sum()) else used


def _evenly(mask: Mask, about: int) -> Mask:
    """Keep SNPs that are evenly spread, if there are far more than are wanted."""
    chosen, kept = np.flatnonzero(mask), np.zeros(len(mask), bool)
    kept[chosen[:: max(round(len(chosen) / about + 0.25), 1)]] = True
    return kept
