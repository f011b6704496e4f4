"""The search for blocks: sets of SNPs that are inherited as one, and so make a component.

SNPs that follow a population are correlated too. A block differs in that its SNPs lie together,
or stay correlated within populations, or make whole groups of individuals heterozygous.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Array, Floats, Index, lowest
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.interface import SnpData
from pcadapt_core.model import ld
from pcadapt_core.model.fit_sample import FitSample
from pcadapt_core.model.groups import Groups
from pcadapt_core.model.ld import BlockKind, LdBlock
from pcadapt_core.stats import components
from pcadapt_core.stats.constants import DIPLOID
from pcadapt_core.stats.correlation import beyond_chance, unit_rows
from pcadapt_core.stats.linkage import densest_run
from pcadapt_core.stats.pca import Lanczos

# The median of n r^2 between a fixed vector and unrelated SNPs is that of chi-square(1).
_MEDIAN_CHI2 = 0.455
_TINY = 1e-20


@dataclass(frozen=True)
class Tuning:
    components: int = tuned(10, "blocks are looked for behind so many components")
    residual: float = tuned(0.05, "the relative residual to which those are computed")
    candidates: int = tuned(300, "among so many SNPs with the largest loadings on each")
    least_snps: int = tuned(6, "the core of a block has so many SNPs")
    core_r2: float = tuned(0.4, "with this r^2 to one haplotype")
    most_taken: float = tuned(
        0.5, "a block with this share of its members in earlier ones is not new"
    )
    together: float = tuned(0.7, "its SNPs lie together if this share of the core is on one contig")
    inner: tuple[float, ...] = tuned(
        (0.1, 0.9), "and the stretch between these quantiles of their positions"
    )
    widest: float = tuned(0.3, "has at most this share of all SNPs")
    sparsest: float = tuned(0.02, "of which at least this share are members")
    denser: int = tuned(4, "and so many times the share elsewhere")
    least_splits: float = tuned(
        1.5, "otherwise, the ways to choose its carriers must exceed the SNPs to this power"
    )
    within_r2: float = tuned(0.3, "the median r^2 within groups that the core needs")
    least_left: float = tuned(0.1, "the least norm that a unit SNP is taken to have within groups")
    most_support: float = tuned(
        2.0, "the genome follows its split less than so many times as much as by chance"
    )
    least_class: int = tuned(5, "unless so many individuals have one copy")
    heterozygous: float = tuned(0.75, "and this share of their calls is heterozygous")
    background_r2: float = tuned(
        0.05, "without groups, the genome's median r^2 must then be below this"
    )
    tight_r2: float = tuned(0.8, "or else the core's must be above this")
    tight_support: float = tuned(1.5, "with less support than this")
    rounds: int = tuned(10, "rounds of k-means for each individual's copies")
    homozygote_slack: float = tuned(0.25, "a dosage within this of 0 or the ploidy is homozygous")
    least_expected: int = tuned(
        3, "a block is sex-linked or a batch if so many rare homozygotes are expected"
    )
    lacking_share: float = tuned(0.15, "and at most this share of them is seen")
    heterogametic: float = tuned(0.6, "and those with one copy are this heterozygous")
    homogametic: float = tuned(
        0.12, "it is sex-linked if the others are less heterozygous than this"
    )
    batch_share: float = tuned(
        1 / 3, "a scattered block of two classes is a batch if this share has one copy"
    )


def find_blocks(sample: FitSample, rng: np.random.Generator) -> list[LdBlock]:
    """Look behind each leading component of the autosomal SNPs, which are not thinned."""
    data, matrix, used = sample.data, sample.matrix, sample.autosomal
    count = min(
        Tuning.components,
        data.n_samples // components.Tuning.samples_per_factor,
        int(used.sum()) - 1,
    )
    if count < 1:
        return []
    scaled = matrix.restricted(used, scale=True)
    loadings = scaled.project(Lanczos(scaled, rng).leading(count, Tuning.residual)[1])
    blocks, taken = list[LdBlock](), np.zeros(matrix.n_columns, bool)
    for loading in np.abs(loadings):
        candidates = lowest(-loading, Tuning.candidates)
        candidates = candidates[used[candidates] & ~taken[candidates]]
        core = _core(data, candidates, loading[candidates])
        if len(core) >= Tuning.least_snps and (block := _judge(sample, core)):
            if taken[block.members].mean() < Tuning.most_taken:
                blocks = _with_block(data, blocks, block)
            taken[block.members] = True
    return blocks


def _with_block(data: SnpData, blocks: list[LdBlock], new: LdBlock) -> list[LdBlock]:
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
    if len(candidates) < Tuning.least_snps:
        return candidates
    units = unit_rows(data.dosages(data.tested[candidates]))
    limit = beyond_chance(Tuning.core_r2, data.n_samples)
    partners = (units @ units.T) ** 2 > limit
    seed = int((partners @ loadings**2).argmax())
    if partners[seed].sum() < Tuning.least_snps // 2:
        return candidates[partners[seed]]
    return candidates[(units @ _haplotype(units[partners[seed]])) ** 2 > limit]


def _haplotype(units: Floats) -> Array:
    """Return these SNPs' first principal component, as a unit vector over individuals."""
    weights = np.linalg.eigh(units @ units.T)[1][:, -1]
    vector = (weights @ units).astype(float)
    return vector / np.linalg.norm(vector)


def _judge(sample: FitSample, core: Index) -> LdBlock | None:
    """Return the block that the `core` belongs to, or None if it only follows the populations."""
    data, groups = sample.data, sample.groups
    dosages = data.dosages(data.tested[core])
    units = unit_rows(dosages)
    haplotype = _haplotype(units)[:, None]
    r2 = sample.matrix.project(haplotype)[0] ** 2 / sample.matrix.scatter.clip(_TINY)
    is_member = r2 > beyond_chance(ld.Tuning.member_r2, data.n_samples)
    copies, heterozygosity = _copies(dosages, units @ haplotype[:, 0], data.ploidy)
    block = LdBlock(
        kind=_kind(copies, heterozygosity, data.ploidy),
        members=np.union1d(np.flatnonzero(is_member), core),
        haplotypes=haplotype,
        copies=copies,
        heterozygosity=heterozygosity,
        r2_on_groups=None if groups is None else float(groups.explained(haplotype)[0]),
    )
    block = _placed(data, block, core)
    # Lying together is evidence only if neighbouring SNPs are linked in general.
    if block.contig is not None and sample.autosomal_ld_distance:
        return block
    # A few carriers, or few individuals, can be split alike by unlinked SNPs.
    n_carriers = min(int((copies > 0).sum()), len(copies) // 2)
    if math.comb(len(copies), n_carriers) < len(r2) ** Tuning.least_splits:
        return None
    if not _is_more_than_structure(block, groups, units, r2, core):
        return None
    if block.contig is not None or groups is None:
        return block
    # An inversion has three classes of individuals, where a batch makes two.
    _, n_between, n_with_two = np.bincount(copies, minlength=3)
    if (
        block.kind == "haplotype"
        and not n_with_two
        and n_between > Tuning.batch_share * len(copies)
    ):
        block = replace(block, kind="batch")
    held = ld.held_within(data, block.members, haplotype[:, 0], groups)
    return replace(block, members=held if len(held) >= Tuning.least_snps else core, is_held=True)


def _is_more_than_structure(
    block: LdBlock, groups: Groups | None, units: Floats, r2: Array, core: Index
) -> bool:
    """`units` are the rows of the `core`, and `r2` is each tested SNP's with the haplotype."""
    # How much more than by chance the rest of the genome follows the same split.
    support = float(np.median(r2)) * len(block.copies) / _MEDIAN_CHI2
    has_heterozygotes = (
        np.count_nonzero(block.copies == 1) >= Tuning.least_class
        and block.heterozygosity[1] > Tuning.heterozygous
    )
    if groups is not None:
        is_held = _within_groups(units, groups) > Tuning.within_r2
        return is_held and (has_heterozygotes or support < Tuning.most_support)
    if block.kind != "haplotype":
        return support < Tuning.most_support
    is_tight = np.median(r2[core]) > Tuning.tight_r2 and support < Tuning.tight_support
    return bool(is_tight or (has_heterozygotes and np.median(r2) < Tuning.background_r2))


def _copies(dosages: NDArray[np.int8], signs: Array, ploidy: int) -> tuple[Index, Array]:
    """Give each individual 0, 1 or 2 copies of the rarer haplotype, by k-means on its mean dosage.

    Also returns the share of heterozygous calls in each of the three clusters.
    """
    known = np.ma.masked_less(dosages, 0)
    aligned = np.ma.where(signs[:, None] < 0, ploidy - known, known)
    copies = (2 * aligned.mean(axis=0) / ploidy).filled(np.nan)
    copies = np.nan_to_num(copies, nan=float(np.nanmedian(copies)))
    copies = 2 - copies if copies.mean() > 1 else copies
    centres = np.array([0.0, 1.0, 2.0])
    for _ in range(Tuning.rounds):
        clusters = np.abs(copies[:, None] - centres).argmin(axis=1)
        sizes = np.bincount(clusters, minlength=3)
        centres = np.where(sizes, np.bincount(clusters, copies, 3) / sizes.clip(1), centres)
    mixed = (
        (np.abs(known - ploidy / 2) < ploidy / 2 - Tuning.homozygote_slack).mean(axis=0).filled(0)
    )
    return clusters, np.bincount(clusters, mixed, 3) / sizes.clip(1)


def _kind(copies: Index, heterozygosity: Array, ploidy: int) -> BlockKind:
    """Many heterozygotes and none of one homozygote are not what random mating gives."""
    _, n_between, n_with_two = np.bincount(copies, minlength=3)
    expected = (n_between / 2 + n_with_two) ** 2 / len(copies)  # n q^2, by Hardy and Weinberg.
    lacks_homozygotes = (
        expected >= Tuning.least_expected and n_with_two <= Tuning.lacking_share * expected
    )
    if ploidy != DIPLOID or not lacks_homozygotes or heterozygosity[1] < Tuning.heterogametic:
        return "haplotype"
    return "sex_linked" if heterozygosity[0] < Tuning.homogametic else "batch"


def _placed(data: SnpData, block: LdBlock, core: Index) -> LdBlock:
    """If the core lies together, give the block that place, and only the members there."""
    snps, placed = data.snps.iloc[data.tested], data.placed[data.tested]
    contigs, positions = pd.factorize(snps["chrom"])[0], snps["pos"].to_numpy()
    home = np.bincount(contigs[core]).argmax()
    at_home = placed & (contigs == home)
    if at_home[core].mean() < Tuning.together:
        return block
    low, high = np.quantile(positions[core[at_home[core]]], Tuning.inner, method="nearest")
    inner = at_home & (low <= positions) & (positions <= high)
    is_member = np.isin(np.arange(len(snps)), block.members)
    if inner.mean() > Tuning.widest:
        return block
    density, elsewhere = is_member[inner].mean(), is_member[~inner].mean()
    if density < max(Tuning.sparsest, Tuning.denser * elsewhere):
        return block
    # The block ends where its members become as scarce as they may be anywhere.
    along = np.flatnonzero(at_home)[np.argsort(positions[at_home], kind="stable")]
    gains = is_member[along] - (density + 2 * elsewhere) / 3
    inner[along[densest_run(gains / len(along), contigs[along])]] = True
    low, high = positions[inner].min(), positions[inner].max()
    members = np.flatnonzero(at_home & is_member & (low <= positions) & (positions <= high))
    return replace(
        block,
        kind="haplotype" if block.kind == "batch" else block.kind,
        members=members,
        contig=str(snps["chrom"].iloc[along[0]]),
        span=(int(positions[members].min()), int(positions[members].max())),
    )


def _within_groups(units: Floats, groups: Groups) -> float:
    """Return the median r^2 of pairs of these SNPs within the groups."""
    residuals = units - (units @ groups.basis) @ groups.basis.T
    residuals /= np.linalg.norm(residuals, axis=1, keepdims=True).clip(Tuning.least_left)
    return float(np.median((residuals @ residuals.T)[np.triu_indices(len(units), 1)] ** 2))
