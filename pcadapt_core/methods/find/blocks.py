"""Blocks: sets of SNPs that are inherited as one, and so make a component by themselves.

SNPs that follow a population are correlated too. A block differs in that its SNPs lie together,
or stay correlated within populations, or make whole groups of individuals heterozygous.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.matrix import CentredMatrix, Floats
from pcadapt_core.methods.learned.groups import Groups
from pcadapt_core.stats.correlation import beyond_chance, unit_rows
from pcadapt_core.stats.linkage import densest_run
from pcadapt_core.stats.pca import Lanczos

Array = NDArray[np.float64]
Index = NDArray[np.intp]

_COMPONENTS, _CANDIDATES = 10, 300
# A block has this many SNPs with the first r^2 to its haplotype; others belong by the second.
_LEAST_SNPS, _CORE, _MEMBER = 6, 0.4, 0.2
# Its SNPs lie together if this share is on one contig, in a stretch that has at most the second
# share of all SNPs, and of whose SNPs they are at least the third.
_TOGETHER, _WIDEST, _SPARSEST = 0.7, 0.3, 0.02
# Members are at least this many times as dense there as elsewhere.
_DENSER = 4
# The median of n r^2 between a fixed vector and unrelated SNPs is that of chi-square(1).
_CHANCE_MEDIAN = 0.455
_LEAST_CLUSTER = 5


@dataclass(frozen=True)
class Block:
    """`members` index the tested SNPs; `clusters` gives each individual 0, 1 or 2 copies.

    `kind` is `haplotype`, `sex_linked` or `batch`. `contig` is None if the SNPs are scattered.
    `explained` is the block's R^2 on the user's groups, if there are any. Its members follow one of
    the columns of `haplotypes`, and if it `is_held` they do so within the groups too. `span` has
    the least and greatest of their positions.
    """

    kind: str
    members: Index
    contig: str | None
    clusters: Index
    heterozygosity: Array
    explained: float | None
    haplotypes: Array
    span: tuple[int, int] = (0, 0)
    is_held: bool = False

    def extent(self, data: SnpData, margin: float = 0) -> NDArray[np.bool_]:
        """Return the members and, if they lie together, all tested SNPs between them.

        `margin` widens that stretch on both sides, by a share of its length.
        """
        if self.contig is None:
            return np.isin(np.arange(len(data.tested)), self.members)
        (low, high), positions = self.span, data.snps["pos"].to_numpy()
        beyond = margin * (high - low)
        inside = (low - beyond <= positions) & (positions <= high + beyond)
        return (inside & (data.snps["chrom"] == self.contig).to_numpy())[data.tested]

    def on(self, data: SnpData, matrix: CentredMatrix, groups: Groups | None) -> "Block":
        """Return the block with its members among the tested SNPs of other data."""
        may_belong = np.ones(matrix.n_columns, bool) if self.contig is None else self.extent(data)
        if may_belong.any():
            r2 = (matrix.project(self.haplotypes) ** 2).max(axis=0) / matrix.scatter
            may_belong &= r2 > beyond_chance(_MEMBER, data.n_samples)
        members = np.flatnonzero(may_belong)
        if self.is_held and groups is not None:
            members = _held_within(data, members, self.haplotypes[:, 0], groups)
        return replace(self, members=members)


def find_blocks(
    data: SnpData,
    matrix: CentredMatrix,
    used: NDArray[np.bool_],
    groups: Groups | None,
    rng: np.random.Generator,
    *,
    linked: bool,
) -> list[Block]:
    """Look behind each leading component of the `used` columns, which are not thinned.

    Lying together is evidence only if neighbouring SNPs are `linked` in general.
    """
    count = min(_COMPONENTS, data.n_samples // 8, int(used.sum()) - 1)
    if count < 1:
        return []
    scaled = matrix.restricted(used, scale=True)
    loadings = scaled.project(Lanczos(scaled, rng).leading(count, 0.05)[1])
    blocks, taken = list[Block](), np.zeros(matrix.n_columns, bool)
    for loading in np.abs(loadings):
        candidates = np.argsort(-loading, kind="stable")[:_CANDIDATES]
        candidates = candidates[used[candidates] & ~taken[candidates]]
        core = _core(data, candidates, loading[candidates])
        if len(core) >= _LEAST_SNPS and (block := _judge(data, matrix, core, groups, linked)):
            if taken[block.members].mean() < 0.5:
                blocks = _with_block(data, blocks, block)
            taken[block.members] = True
    return blocks


def _with_block(data: SnpData, blocks: list[Block], new: Block) -> list[Block]:
    """A stretch with several haplotypes is one block, with the clusters of the strongest."""
    for place, old in enumerate(blocks):
        if new.contig and old.contig and (old.extent(data) & new.extent(data)).any():
            merged = replace(
                old,
                members=np.union1d(old.members, new.members),
                haplotypes=np.hstack([old.haplotypes, new.haplotypes]),
                span=(min(old.span[0], new.span[0]), max(old.span[1], new.span[1])),
            )
            return [*blocks[:place], merged, *blocks[place + 1 :]]
    return [*blocks, new]


def _core(data: SnpData, candidates: Index, loadings: Floats) -> Index:
    """Return the candidates that agree with the haplotype which the weightiest of them share."""
    if len(candidates) < _LEAST_SNPS:
        return candidates
    units = unit_rows(data.dosages(data.tested[candidates]))
    limit = beyond_chance(_CORE, data.n_samples)
    partners = (units @ units.T) ** 2 > limit
    seed = int((partners @ loadings**2).argmax())
    if partners[seed].sum() < _LEAST_SNPS // 2:
        return candidates[partners[seed]]
    return candidates[(units @ _haplotype(units[partners[seed]])) ** 2 > limit]


def _haplotype(units: Floats) -> Array:
    """Return the unit vector over individuals that these SNPs follow best."""
    weights = np.linalg.eigh(units @ units.T)[1][:, -1]
    vector = (weights @ units).astype(float)
    return vector / np.linalg.norm(vector)


def _judge(
    data: SnpData, matrix: CentredMatrix, core: Index, groups: Groups | None, linked: bool
) -> Block | None:
    """Return the block that the `core` belongs to, or None if it only follows the populations."""
    dosages = data.dosages(data.tested[core])
    units = unit_rows(dosages)
    haplotype = _haplotype(units)
    r2 = matrix.project(haplotype[:, None])[0] ** 2 / matrix.scatter
    members = np.union1d(np.flatnonzero(r2 > beyond_chance(_MEMBER, data.n_samples)), core)
    clusters, heterozygosity = _clusters(dosages, units @ haplotype, data.ploidy)
    kind = _kind(clusters, heterozygosity, dosages, data.ploidy)
    explained = None if groups is None else float(groups.explained(haplotype[:, None])[0])
    block = Block(kind, members, None, clusters, heterozygosity, explained, haplotype[:, None])
    if place := _place(data, core, members):
        kind = "haplotype" if kind == "batch" else kind
        contig, members = place
        positions = data.snps["pos"].to_numpy()[data.tested[members]]
        span = (int(positions.min()), int(positions.max()))
        block = replace(block, kind=kind, contig=contig, members=members, span=span)
        if linked:
            return block
    # How much more than by chance the rest of the genome follows the same split.
    support = float(np.median(r2)) * data.n_samples / _CHANCE_MEDIAN
    sizes = np.bincount(clusters, minlength=3)
    heterozygous = sizes[1] >= _LEAST_CLUSTER and heterozygosity[1] > 0.75
    if groups is not None:
        is_block = _within_groups(units, groups) > 0.3 and (heterozygous or support < 2)
    elif kind == "haplotype":
        tight = float(np.median(r2[core])) > 0.8 and support < 1.5
        is_block = tight or (heterozygous and np.median(r2) < 0.05)
    else:
        is_block = support < 2
    if is_block and block.contig is None and groups is not None:
        # An inversion has three classes of individuals, where a batch makes two.
        if kind == "haplotype" and sizes[2] == 0 and sizes[1] > len(clusters) / 3:
            block = replace(block, kind="batch")
        held = _held_within(data, block.members, haplotype, groups)
        return replace(block, members=held if len(held) >= _LEAST_SNPS else core, is_held=True)
    return block if is_block else None


def _held_within(data: SnpData, members: Index, haplotype: Array, groups: Groups) -> Index:
    """Return the members that follow the haplotype inside the groups too.

    A sweep in the populations that carry a block is correlated with it only between them.
    """
    within = haplotype - groups.basis @ (groups.basis.T @ haplotype)
    is_held = np.empty(len(members), bool)
    for block, dosages in data.blocks(data.tested[members]):
        units = unit_rows(dosages)
        units -= (units @ groups.basis) @ groups.basis.T
        r = units @ within / (np.linalg.norm(units, axis=1) * np.linalg.norm(within)).clip(1e-6)
        is_held[block] = r**2 > _MEMBER / 2
    return members[is_held]


def _clusters(dosages: NDArray[np.int8], signs: Array, ploidy: int) -> tuple[Index, Array]:
    """Round each individual's mean dosage to 0, 1 or 2 copies of the rarer haplotype.

    Also returns the share of heterozygous calls in each of the three clusters.
    """
    known = np.ma.masked_less(dosages, 0)
    aligned = np.ma.where(signs[:, None] < 0, ploidy - known, known)
    copies = (2 * aligned.mean(axis=0) / ploidy).filled(np.nan)
    copies = np.nan_to_num(copies, nan=float(np.nanmedian(copies)))
    copies = 2 - copies if copies.mean() > 1 else copies
    centres = np.array([0.0, 1.0, 2.0])
    for _ in range(10):
        clusters = np.abs(copies[:, None] - centres).argmin(axis=1)
        sizes = np.bincount(clusters, minlength=3)
        centres = np.where(sizes, np.bincount(clusters, copies, 3) / sizes.clip(1), centres)
    mixed = (np.abs(known - ploidy / 2) < ploidy / 2 - 0.25).mean(axis=0).filled(0)
    return clusters, np.bincount(clusters, mixed, 3) / sizes.clip(1)


def _kind(clusters: Index, heterozygosity: Array, dosages: NDArray[np.int8], ploidy: int) -> str:
    """Many heterozygotes and none of one homozygote are not what random mating gives."""
    sizes = np.bincount(clusters, minlength=3)
    expected = (sizes[1] / 2 + sizes[2]) ** 2 / sizes.sum()
    if ploidy != 2 or expected < 3 or sizes[2] > 0.15 * expected or heterozygosity[1] < 0.6:
        return "haplotype"
    return "sex_linked" if heterozygosity[0] < 0.12 else "batch"


def _place(data: SnpData, core: Index, members: Index) -> tuple[str, Index] | None:
    """Return the contig on which the core lies together, and the members that lie there."""
    snps, placed = data.snps.iloc[data.tested], data.placed[data.tested]
    contigs, positions = pd.factorize(snps["chrom"])[0], snps["pos"].to_numpy()
    home = np.bincount(contigs[core]).argmax()
    at_home = placed & (contigs == home)
    if at_home[core].mean() < _TOGETHER:
        return None
    low, high = np.quantile(positions[core[at_home[core]]], [0.1, 0.9], method="nearest")
    inner = at_home & (low <= positions) & (positions <= high)
    is_member = np.isin(np.arange(len(snps)), members)
    if inner.mean() > _WIDEST:
        return None
    density, elsewhere = is_member[inner].mean(), is_member[~inner].mean()
    if density < max(_SPARSEST, _DENSER * elsewhere):
        return None
    # The block ends where its members become as scarce as they may be anywhere.
    along = np.flatnonzero(at_home)[np.argsort(positions[at_home], kind="stable")]
    gains = is_member[along] - (density + 2 * elsewhere) / 3
    inner[along[densest_run(gains / len(along), contigs[along])]] = True
    low, high = positions[inner].min(), positions[inner].max()
    inside = at_home & is_member & (low <= positions) & (positions <= high)
    return str(snps["chrom"].iloc[along[0]]), np.flatnonzero(inside)


def _within_groups(units: Floats, groups: Groups) -> float:
    """Return the median r^2 of pairs of these SNPs within the groups."""
    residuals = units - (units @ groups.basis) @ groups.basis.T
    residuals /= np.linalg.norm(residuals, axis=1, keepdims=True).clip(0.1)
    return float(np.median((residuals @ residuals.T)[np.triu_indices(len(units), 1)] ** 2))
