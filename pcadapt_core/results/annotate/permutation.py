"""Permutation tests of gene sets, as in Gowinda (Kofler & Schloetterer 2012).

SNPs are drawn, not genes, so that a long gene is hit as often under the null as it is by chance.
A *unit* is what is counted: a SNP or a gene. Each SNP leads to its units, each unit to its sets.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from pcadapt_core._native.jit import compiled


def permutation_test(
    snp_units: sparse.csr_array,
    unit_sets: sparse.csr_array,
    candidates: NDArray[np.intp],
    permutations: int,
    rng: np.random.Generator,
) -> dict[str, NDArray[np.float64]]:
    """Return each set's `observed` and `expected` units, its `p_value` and its empirical `fdr`."""
    units_hit = np.unique(snp_units[candidates].indices)
    n_sets = unit_sets.shape[1]
    observed = np.bincount(unit_sets[units_hit].indices, minlength=n_sets)
    largest_count = min(np.bincount(unit_sets.indices, minlength=n_sets).max(), len(units_hit))
    # tallies[set, count] is the number of permutations in which the set has that count.
    tallies = np.zeros((n_sets, largest_count + 1), np.int32)
    _tally(*_links(snp_units), *_links(unit_sets), len(units_hit), permutations, rng, tallies)

    tails = tallies[:, ::-1].cumsum(axis=1)[:, ::-1]
    observed_tails = tails[np.arange(n_sets), observed]
    p_value = (observed_tails + 1) / (permutations + 1)
    by_chance = (_sets_as_extreme(tallies, tails, observed_tails) + 1) / (permutations + 1)
    return {
        "observed": observed,
        "expected": tallies @ np.arange(largest_count + 1) / permutations,
        "p_value": p_value,
        "fdr": np.clip(_empirical_fdr(by_chance, observed_tails), p_value, 1),
    }


def _sets_as_extreme(
    tallies: NDArray[np.int32], tails: NDArray[np.int64], observed_tails: NDArray[np.int64]
) -> NDArray[np.int64]:
    """For each observed tail, count the sets of all permutations whose own tail is no larger."""
    occurred = tallies > 0
    smallest_first = tails[occurred].argsort()
    sorted_tails = tails[occurred][smallest_first]
    running_total = np.append(0, tallies[occurred][smallest_first].cumsum())
    return running_total[np.searchsorted(sorted_tails, observed_tails, side="right")]


def _empirical_fdr(
    by_chance: NDArray[np.float64], observed_tails: NDArray[np.int64]
) -> NDArray[np.float64]:
    """Divide the sets as extreme by chance by those observed; no set does worse than a weaker."""
    in_the_data = np.searchsorted(np.sort(observed_tails), observed_tails, side="right")
    fdr = by_chance / in_the_data
    weakest_first = np.argsort(-observed_tails, kind="stable")
    fdr[weakest_first] = np.minimum.accumulate(fdr[weakest_first])
    return fdr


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
