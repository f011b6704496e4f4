"""Permutation tests of gene sets, as in Gowinda (Kofler & Schloetterer 2012).

SNPs are drawn, not genes, so that a long gene is hit as often under the null as it is by chance.
A *unit* is what is counted: a SNP or a gene. Each SNP leads to its units, each unit to its sets.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from pcadapt_core.jit import compiled


def permutation_test(
    snp_units: sparse.csr_array,
    unit_sets: sparse.csr_array,
    candidates: NDArray[np.intp],
    permutations: int,
    rng: np.random.Generator,
) -> dict[str, NDArray[np.float64]]:
    """Return each set's `observed` and `expected` units, its `p_value` and its empirical `fdr`."""
    hit = np.unique(snp_units[candidates].indices)
    observed = np.bincount(unit_sets[hit].indices, minlength=unit_sets.shape[1])
    largest = np.bincount(unit_sets.indices, minlength=len(observed)).clip(max=len(hit))
    tallies = np.zeros((len(observed), largest.max() + 1), np.int32)
    _tally(*_links(snp_units), *_links(unit_sets), len(hit), permutations, rng, tallies)

    at_least = tallies[:, ::-1].cumsum(axis=1)[:, ::-1]
    reached = at_least[np.arange(len(observed)), observed]
    # How many sets, per permutation, are at least as extreme as each of the observed ones.
    seen = tallies > 0
    order = at_least[seen].argsort()
    running = np.append(0, tallies[seen][order].cumsum())
    by_chance = running[np.searchsorted(at_least[seen][order], reached, side="right")]
    ranks = np.searchsorted(np.sort(reached), reached, side="right")
    fdr = (by_chance + 1) / (permutations + 1) / ranks
    worst_first = np.argsort(-reached, kind="stable")
    fdr[worst_first] = np.minimum.accumulate(fdr[worst_first])
    p_value = (reached + 1) / (permutations + 1)
    return {
        "observed": observed,
        "expected": tallies @ np.arange(tallies.shape[1]) / permutations,
        "p_value": p_value,
        "fdr": np.clip(fdr, p_value, 1),
    }


def _links(matrix: sparse.csr_array) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    return matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32)


@compiled
def _tally(
    unit_starts: NDArray[np.int32],
    units: NDArray[np.int32],
    set_starts: NDArray[np.int32],
    sets: NDArray[np.int32],
    wanted: int,
    permutations: int,
    rng: np.random.Generator,
    tallies: NDArray[np.int32],
) -> None:
    """Draw SNPs until `wanted` different units are hit; tally each set's count of them."""
    last_hit = np.full(len(set_starts) - 1, -1, np.int32)
    counts = np.zeros(len(tallies), np.int32)
    for permutation in range(permutations):
        found = 0
        while found < wanted:
            snp = int(rng.random() * (len(unit_starts) - 1))
            for link in range(unit_starts[snp], unit_starts[snp + 1]):
                unit = units[link]
                if last_hit[unit] != permutation and found < wanted:
                    last_hit[unit], found = permutation, found + 1
                    for member in range(set_starts[unit], set_starts[unit + 1]):
                        counts[sets[member]] += 1
        for index in range(len(counts)):
            tallies[index, counts[index]] += 1
            counts[index] = 0
