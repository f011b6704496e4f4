"""The neutral phase: founder allele frequencies of unlinked SNPs, from msprime."""

import demes
import msprime
import numpy as np
import tskit
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled
from pcadapt_core.study.simulate.model import Ancestry


def demography_of(ancestry: Ancestry) -> msprime.Demography:
    """Selfing divides every size by 1 + F (Nordborg & Donnelly 1997)."""
    graph = demes.Graph.fromdict(ancestry.graph)
    for epoch in (epoch for deme in graph.demes for epoch in deme.epochs):
        epoch.start_size /= 1 + inbreeding(ancestry.selfing)
        epoch.end_size /= 1 + inbreeding(ancestry.selfing)
        epoch.selfing_rate = 0
    return msprime.Demography.from_demes(graph)


def inbreeding(selfing: float) -> float:
    """Return Wright's F at equilibrium."""
    return selfing / (2 - selfing)


def founder_samples(ancestry: Ancestry) -> list[msprime.SampleSet]:
    return [
        msprime.SampleSet(count, name, time=ancestry.age, ploidy=1)
        for name, count in ancestry.haplotypes.items()
    ]


def founder_frequencies(ancestry: Ancestry, n_snps: int, seed: int) -> NDArray[np.float64]:
    """Return (SNPs, populations) frequencies of derived alleles, each SNP from its own tree."""
    rng = np.random.default_rng(seed)
    sizes = np.array(list(ancestry.haplotypes.values()))
    population = np.repeat(np.arange(len(sizes)), sizes)
    genealogies = msprime.sim_ancestry(
        founder_samples(ancestry),
        demography=demography_of(ancestry),
        num_replicates=n_snps,
        random_seed=int(rng.integers(1, 2**32)),
        record_provenance=False,
    )
    counts = [
        np.bincount(population[_carriers(genealogy, ancestry.min_maf, rng)], minlength=len(sizes))
        for genealogy in genealogies
    ]
    return np.array(counts) / sizes


def _carriers(
    genealogy: tskit.TreeSequence, min_maf: float, rng: np.random.Generator
) -> NDArray[np.int32]:
    """Mutate one branch, drawn by length among those that give a common enough allele."""
    tree = genealogy.first()
    total = genealogy.num_samples
    # In postorder a clade's leaves are consecutive, and end at the clade's own node.
    nodes = tree.postorder()
    leaves = _clade_sizes(genealogy.edges_parent, genealogy.edges_child, total)[nodes]
    times = genealogy.nodes_time
    lengths = times[tree.parent_array[nodes]] - times[nodes]
    reach = np.cumsum(np.where(np.minimum(leaves, total - leaves) > min_maf * total, lengths, 0))
    chosen = np.searchsorted(reach, rng.random() * reach[-1], side="right")
    before = nodes[: chosen + 1]
    return before[before < total][-leaves[chosen] :]


@compiled
def _clade_sizes(
    parents: NDArray[np.int32], children: NDArray[np.int32], n_leaves: int
) -> NDArray[np.int64]:
    """Count the leaves under each node; tskit lists edges from young parents to old."""
    sizes = np.zeros(parents.max() + 1, np.int64)
    sizes[:n_leaves] = 1
    for edge in range(len(parents)):
        sizes[parents[edge]] += sizes[children[edge]]
    return sizes
