"""The SNPs and individuals that a model is fitted on, as the checks narrow them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pcadapt_core.common.arrays import Array, Mask, Rows
from pcadapt_core.common.messages import InputError
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.filtering import filter_kept, filter_snps
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.matrix import CentredMatrix
from pcadapt_core.model.genome import Genome
from pcadapt_core.model.groups import given_groups
from pcadapt_core.model.ld import LdBlock
from pcadapt_core.stats.linkage import ld_distance


@dataclass(frozen=True)
class Tuning:
    least_left: int = tuned(50, "SNPs are left out of a fit only if so many remain")
    least_share: float = tuned(0.25, "and this share of those that were in it")


class FitSample:
    """The genome's sample of `all_samples`, cut to those that are `kept`.

    Attributes
    ----------
    data
        What is left. Every mask is over its tested SNPs.
    autosomal, null_snps
        The common SNPs that are on no `non_autosomal` contig, and those that no check suspects.
    non_autosomal
        The names of the contigs that drift faster than the rest, by their flag.
    """

    def __init__(self, genome: Genome, all_samples: SnpData, kept: Rows) -> None:
        self.genome, self.all_samples, self.kept = genome, all_samples, kept
        self.data = all_samples
        min_maf = genome.options.min_maf
        if len(kept) < all_samples.n_samples:
            self.data = filter_snps(filter_kept(all_samples, kept, min_maf), min_maf)
        self.groups = given_groups(self.data.samples)
        self.autosomal = self.null_snps = minor_frequencies(self.data) >= genome.least_maf
        if not self.null_snps.any():
            raise InputError(
                f"no SNP has a minor allele frequency of {genome.least_maf:g}, to fit factors on"
            )
        self.non_autosomal: dict[str, list[str]] = {}
        self.ld_blocks: list[LdBlock] = []

    @cached_property
    def matrix(self) -> CentredMatrix:
        return self.data.centred(self.data.tested, scale=False, workers=self.genome.workers)

    @cached_property
    def autosomal_ld_distance(self) -> int:
        return self.ld_distance(self.autosomal)

    def ld_distance(self, snps: Mask) -> int:
        """If these SNPs show no LD, those that lie between them in the genome still may."""
        return ld_distance(self.data, self.data.tested[snps]) or self.genome.short_ld_distance

    def leave_out(self, snps: Mask) -> None:
        self.null_snps = without(self.null_snps, snps)

    def leave_out_contigs(self, flag: str, names: list[str]) -> None:
        self.non_autosomal[flag] = names
        self.autosomal = without(self.autosomal, on_contigs(self.data, names))
        self.leave_out(on_contigs(self.data, names))


def minor_frequencies(data: SnpData) -> Array:
    """Return the minor allele frequency of each tested SNP."""
    counts = data.counts(data.tested)
    copies = data.ploidy * counts.called
    return np.minimum(counts.total, copies - counts.total) / copies.clip(1)


def on_contigs(data: SnpData, names: list[str]) -> Mask:
    return data.snps["chrom"].isin(names).to_numpy()[data.tested]


def without(used: Mask, unwanted: Mask) -> Mask:
    """Take SNPs out of a fit, unless too few would be left."""
    left = used & ~unwanted
    return left if left.sum() >= max(Tuning.least_left, Tuning.least_share * used.sum()) else used
