"""The neutral phase: founder allele frequencies of unlinked SNPs, from msprime."""

import msprime
import numpy as np
import tskit
from numpy.typing import NDArray

from pcadapt_core._native.jit import compiled
from pcadapt_core.study.simulate.model import Ancestry, History

# An event at time 0 would come before the samples exist.
_SOON = 1e-9


def demography_of(history: History) -> msprime.Demography:
    demography = msprime.Demography.isolated_model(history.sizes)
    if history.migration is not None:
        demography.migration_matrix[:] = history.migration
    for time, founded, source in history.merges:
        demography.add_mass_migration(time + _SOON, source=founded, dest=source, proportion=1)
    for time, population, size in history.resizes:
        demography.add_population_parameters_change(time, initial_size=size, population=population)
    if history.migration_began is not None:
        demography.add_migration_rate_change(history.migration_began, rate=0)
    demography.sort_events()
    return demography


def founder_frequencies(ancestry: Ancestry, n_snps: int, seed: int) -> NDArray[np.float64]:
    """Return (SNPs, populations) frequencies of derived alleles, each SNP from its own tree."""
    rng = np.random.default_rng(seed)
    demography = demography_of(ancestry.history)
    populations = range(demography.num_populations)
    genealogies = msprime.sim_ancestry(
        [msprime.SampleSet(ancestry.haplotypes, k, ploidy=1) for k in populations],
        demography=demography,
        num_replicates=n_snps,
        random_seed=int(rng.integers(1, 2**32)),
        record_provenance=False,
    )
    counts = [
        np.bincount(
            _carriers(genealogy, ancestry.min_maf, rng) // ancestry.haplotypes,
            minlength=len(populations),
        )
        for genealogy in genealogies
    ]
    return np.array(counts) / ancestry.haplotypes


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
