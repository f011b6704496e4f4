"""What LD joins: blocks that are inherited as one, and runs of neighbouring outliers."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Array, Index, Mask, Rows
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.matrix import CentredMatrix
from pcadapt_core.data.tables import contig_codes
from pcadapt_core.model.groups import Groups
from pcadapt_core.stats.correlation import beyond_chance, unit_rows

BlockKind = Literal["haplotype", "sex_linked", "batch"]
Places = NDArray[np.int64]
"""Positions on one axis, on which each contig has a stretch of its own."""

_POSITION_BITS = 40


@dataclass(frozen=True)
class Tuning:
    member_r2: float = tuned(0.2, "a SNP with this r^2 to a block's haplotype is a member")
    held_r2: float = tuned(0.1, "in a block without a place, it needs this r^2 within groups too")
    margin: float = tuned(0.5, "sex linkage is suspected this share of a block's length beyond it")
    sweep_gap: int = tuned(4, "outliers within so many LD distances are one run, as in a sweep")
    longest_gap: int = tuned(16, "a longer gap, up to so many, is bridged")
    closer_than_chance: int = tuned(
        50, "if independent signals would be so many times as far apart"
    )
    same_direction: float = tuned(
        0.2, "outliers of one run are one signal if their loadings have this squared cosine"
    )


@dataclass(frozen=True)
class LdBlock:
    """SNPs that are inherited as one, such as an inversion.

    Attributes
    ----------
    members
        Index of the tested SNPs. They follow a column of the (individuals, ...) `haplotypes`,
        and if the block `is_held` they do so within the user's groups too.
    contig, span
        Where they lie, and their least and greatest position. None if they are scattered.
    copies, heterozygosity
        Each individual's 0, 1 or 2 copies, and the share of heterozygous calls in each class.
    r2_on_groups
        The share of its variance that the user's groups explain, if there are any.
    """

    kind: BlockKind
    members: Index
    haplotypes: Array
    copies: Index
    heterozygosity: Array
    r2_on_groups: float | None
    contig: str | None = None
    span: tuple[int, int] = (0, 0)
    is_held: bool = False

    def extent(self, data: SnpData, margin: float = 0) -> Mask:
        """Return the members and, if they lie together, all tested SNPs between them.

        `margin` widens that stretch on both sides, by a share of its length.
        """
        if self.contig is None:
            return np.isin(np.arange(len(data.tested)), self.members)
        (low, high), positions = self.span, data.snps["pos"].to_numpy()
        beyond = margin * (high - low)
        inside = (low - beyond <= positions) & (positions <= high + beyond)
        return (inside & (data.snps["chrom"] == self.contig).to_numpy())[data.tested]

    def suspects(self, data: SnpData) -> Mask:
        """Return the SNPs that it puts in doubt. A haplotype with a place is an ordinary locus."""
        if self.kind == "haplotype" and self.contig is not None:
            return np.zeros(len(data.tested), bool)
        # Sex linkage fades slowly, and not at the same place in every population.
        return self.extent(data, Tuning.margin)

    def on(self, data: SnpData, matrix: CentredMatrix, groups: Groups | None, known: Rows) -> Self:
        """Find its members among other SNPs. The records that are `known` members stay so."""
        may_belong = np.ones(matrix.n_columns, bool) if self.contig is None else self.extent(data)
        if may_belong.any():
            r2 = (matrix.project(self.haplotypes) ** 2).max(axis=0) / matrix.scatter
            may_belong &= r2 > beyond_chance(Tuning.member_r2, data.n_samples)
        members = np.flatnonzero(may_belong)
        if self.is_held and groups is not None:
            members = held_within(data, members, self.haplotypes[:, 0], groups)
        is_known = np.isin(data.records[data.tested], known)
        return replace(self, members=np.union1d(members, np.flatnonzero(is_known)))


def held_within(data: SnpData, members: Index, haplotype: Array, groups: Groups) -> Index:
    """Return the members that follow the haplotype inside the groups too.

    A sweep in the populations that carry a block is correlated with it only between them.
    """
    within = haplotype - groups.basis @ (groups.basis.T @ haplotype)
    is_held = np.empty(len(members), bool)
    for block, dosages in data.blocks(data.tested[members]):
        units = unit_rows(dosages)
        units -= (units @ groups.basis) @ groups.basis.T
        r = units @ within / (np.linalg.norm(units, axis=1) * np.linalg.norm(within)).clip(1e-6)
        is_held[block] = r**2 > Tuning.held_r2
    return members[is_held]


def contig_numbers(data: SnpData, rows: Rows) -> Index:
    """Number the contigs of these rows. One without a place has a negative number to itself."""
    contigs = pd.factorize(data.snps["chrom"])[0][rows]
    return np.where(data.placed[rows], contigs, -1 - np.arange(len(rows)))


def on_one_axis(contigs: NDArray[np.integer], positions: NDArray[np.integer]) -> Places:
    """The `contigs` are the codes of their names."""
    return np.asarray((contigs.astype(np.int64) << _POSITION_BITS) + positions)


def places_of(data: SnpData, unit: int = 1) -> Places:
    """Place the tested SNPs. Those without a position stand below 0, in the order of the file."""
    contigs, positions = contig_codes(data.snps), data.snps["pos"].to_numpy()
    places = on_one_axis(contigs, positions // unit)
    return np.where(data.placed, places, -1 - data.records)[data.tested]


def contig_of(places: Places) -> Index:
    return places >> _POSITION_BITS


def runs(data: SnpData, snps: Index, ld_distance: int, together: list[Index]) -> Index:
    """Number the runs of these tested SNPs: those without a long gap, or that are `together`."""
    rows = data.tested[snps]
    contigs, positions = contig_numbers(data, rows), data.snps["pos"].to_numpy()[rows]
    order = np.lexsort((positions, contigs))
    gaps = np.where(np.diff(contigs[order]) == 0, np.diff(positions[order]), np.inf)
    run = np.empty(len(rows), np.intp)
    run[order] = np.append(0, np.cumsum(gaps >= _bridged_gap(data, gaps, ld_distance)))
    return joined(run, together)


def joined(run: Index, together: list[Index]) -> Index:
    """Make one run of all that hold any of a set of SNPs, for each of those sets."""
    run = run.copy()
    for snps in together:
        if len(snps):
            run[np.isin(run, run[snps])] = run[snps[0]]
    return run


def split_by_direction(run: Index, loadings: Array, least: float = Tuning.same_direction) -> Index:
    """Neighbours that set different populations apart are different signals.

    The SNPs come best first, with (K, SNPs) whitened `loadings`. Each takes the rest of its run
    whose squared cosine with it is above `least`, and gives them its own place as their number.
    """
    units = loadings / np.linalg.norm(loadings, axis=0).clip(np.finfo(np.float32).tiny)
    lead = np.arange(len(run))
    for free in pd.Series(lead).groupby(run).indices.values():
        while len(free) > 1:
            is_alike = (units[:, free[0]] @ units[:, free[1:]]) ** 2 > least
            lead[free[1:][is_alike]], free = free[0], free[1:][~is_alike]
    return lead


def _bridged_gap(data: SnpData, gaps: Array, ld_distance: int) -> float:
    least, most = Tuning.sweep_gap * ld_distance, Tuning.longest_gap * ld_distance
    by_contig = data.snps[data.placed].groupby("chrom", observed=True)["pos"]
    between_signals = (by_contig.max() - by_contig.min()).sum() / (1 + (gaps >= least).sum())
    return float(np.clip(between_signals / Tuning.closer_than_chance, least, most))
