"""The neutral phase: the founders' chromosomes, from msprime with recombination."""

from typing import Any

import msprime
import numpy as np
import tskit
from numpy.typing import NDArray

from pcadapt_core.common.messages import InputError
from pcadapt_core.study.simulate.linked.genetic_map import rates
from pcadapt_core.study.simulate.model import Ancestry, Genome
from pcadapt_core.study.simulate.neutral import demography_of, founder_samples, inbreeding

Founders = NDArray[Any]
"""One record per SNP: `chrom`, `pos`, and the packed `alleles` of every founding haplotype."""


def founder_genomes(ancestry: Ancestry, genome: Genome, n_snps: int, seed: int) -> Founders:
    """Return `n_snps` SNPs, a random share of those that are common enough, in genome order.

    Haplotypes are in the order of `ancestry.haplotypes`. A 1 is the derived allele.
    """
    rng = np.random.default_rng(seed)
    demography = demography_of(ancestry)
    edges, per_base = rates(genome)
    # A crossover between two copies of one haplotype changes nothing (Nordborg 2000).
    per_base *= 1 - inbreeding(ancestry.selfing)
    chromosomes = []
    for number in range(genome.chromosomes):
        genealogies = msprime.sim_ancestry(
            founder_samples(ancestry),
            demography=demography,
            model=_models(ancestry),
            recombination_rate=msprime.RateMap(position=edges, rate=per_base),
            random_seed=int(rng.integers(1, 2**32)),
        )
        wanted = len(range(number, n_snps, genome.chromosomes))
        snps = _common_snps(genealogies, wanted, ancestry.min_maf, rng)
        snps["chrom"] = number + 1
        chromosomes.append(snps)
    return np.concatenate(chromosomes)


def _models(ancestry: Ancestry) -> list[msprime.AncestryModel]:
    if ancestry.whole_generations < 1:
        return [msprime.StandardCoalescent()]
    duration = ancestry.age + ancestry.whole_generations
    return [msprime.DiscreteTimeWrightFisher(duration=duration), msprime.StandardCoalescent()]


def _common_snps(
    genealogies: tskit.TreeSequence, wanted: int, min_maf: float, rng: np.random.Generator
) -> Founders:
    total = genealogies.num_samples
    copies = np.arange(total + 1)
    is_common = np.minimum(copies, total - copies) > min_maf * total
    # A mutation rate at which the common SNPs exceed those wanted by many standard deviations.
    area = genealogies.allele_frequency_spectrum(
        mode="branch", polarised=True, span_normalise=False
    )
    mutated = msprime.sim_mutations(
        genealogies,
        rate=(1.1 * wanted + 50) / area[is_common].sum(),
        model=msprime.BinaryMutationModel(),
        random_seed=int(rng.integers(1, 2**32)),
    )
    sites = mutated.mutations_site
    usable = sites[is_common[_carriers(mutated)] & (np.bincount(sites)[sites] == 1)]
    if len(usable) < wanted:
        raise InputError(f"a chromosome is too short for {wanted} SNPs; raise chromosome_mb")
    chosen = np.sort(rng.choice(usable, wanted, replace=False))
    fields = [("chrom", np.int64), ("pos", np.int64), ("alleles", np.uint8, ((total + 7) // 8,))]
    snps = np.zeros(wanted, fields)
    snps["pos"] = mutated.sites_position[chosen] + 1
    variant = tskit.Variant(mutated, alleles=("0", "1"))
    for row, site in enumerate(chosen):
        variant.decode(site)
        snps["alleles"][row] = np.packbits(variant.genotypes.astype(bool))
    return snps


def _carriers(mutated: tskit.TreeSequence) -> list[int]:
    """Return the number of haplotypes below each mutation."""
    tree, counts = mutated.first(), []
    positions = mutated.sites_position[mutated.mutations_site]
    for position, node in zip(positions.tolist(), mutated.mutations_node.tolist(), strict=True):
        tree.seek(position)
        counts.append(tree.num_samples(node))
    return counts
