"""What a sample of a whole genome would miss: small special contigs, and short linkage."""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.data.interface import Rows, SnpData
from pcadapt_core.data.tables import OK
from pcadapt_core.methods.find.chromosomes import are_haploid, heterozygote_sums, named_contigs
from pcadapt_core.methods.find.order import at_their_numbers
from pcadapt_core.methods.stabilized.loadings import COMMON
from pcadapt_core.methods.streaming.sample import excerpt, ranked_rows, spread_rows, usable_rows
from pcadapt_core.stats.decay import linkage_reach

# With this many SNPs in the sample, a contig is judged by those.
_WELL_SAMPLED = 100
# Each kind of small special contig adds at most this many SNPs to the sample.
_MOST_ADDED = 1000
_STEP = 1 << 16
# Linkage is looked for in runs of consecutive records.
_RUNS, _RUN_LENGTH = 40, 1024


def small_special_contigs(data: SnpData, sample: Rows, workers: Workers) -> dict[str, list[str]]:
    """Name, by their flag, the special contigs of which the `sample` has few SNPs or none."""
    contigs, names = data.snps["chrom"].cat.codes.to_numpy(), data.snps["chrom"].cat.categories
    is_small = np.bincount(contigs[sample], minlength=len(names)) < _WELL_SAMPLED
    found = {flag: names.isin(own) for flag, own in named_contigs(list(names)).items()}
    if data.ploidy == 2 and is_small.any():
        wanted = (data.snps["status"] == OK).to_numpy() & is_small[contigs]
        wanted[sample] = True
        found["organelle"] |= _haploid(data, wanted, workers) & ~found["sex_linked"]
    return {flag: list(names[mask & is_small]) for flag, mask in found.items()}


def _haploid(data: SnpData, wanted: NDArray[np.bool_], workers: Workers) -> NDArray[np.bool_]:
    contigs = data.snps["chrom"].cat.codes.to_numpy()
    n_contigs = len(data.snps["chrom"].cat.categories)
    step = min(_STEP, max(1, 512 * _STEP // data.n_samples))

    def sums(first: int) -> NDArray[np.float64]:
        rows = first + np.flatnonzero(wanted[first : first + step])
        counts = data.counts(rows)
        return heterozygote_sums(counts, contigs[rows], n_contigs)

    firsts = range(0, data.n_snps, step)
    return are_haploid(sum(workers.map(sums, firsts), np.zeros((3, n_contigs))))


def rows_on(data: SnpData, special: dict[str, list[str]]) -> Rows:
    """Return enough of the SNPs on these contigs to measure how much more they spread."""
    rows = [np.arange(0)]
    for names in filter(None, special.values()):
        wanted = data.snps["chrom"].isin(names) & (data.snps["status"] == OK)
        rows.append(spread_rows(wanted.to_numpy(), _MOST_ADDED))
    return np.concatenate(rows)


def close_reach(data: SnpData, workers: Workers, *, has_map: bool) -> int:
    """Return the reach of linkage between neighbouring records."""
    is_ok = (data.snps["status"] == OK).to_numpy()
    total = int(np.count_nonzero(is_ok))
    ranks = np.unique(np.add.outer(np.arange(_RUNS) * total // _RUNS, np.arange(_RUN_LENGTH)))
    rows = usable_rows(data, ranked_rows(is_ok, ranks[ranks < total]), COMMON, workers)
    if len(rows) == 0:
        return 0
    runs = excerpt(data, rows, named=False)
    runs = runs if has_map else at_their_numbers(runs)
    return linkage_reach(runs, runs.tested)
