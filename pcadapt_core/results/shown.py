"""The SNPs of a whole genome that its tables, figures and page can show."""

import numpy as np

from pcadapt_core.data.interface import Rows
from pcadapt_core.results.genome_snps import GenomeSnps

# The best SNPs are all shown. Of the next, as many again, every second is; then every fourth of
# twice as many, and so on. That fills a Manhattan plot evenly.
_BEST = 16_000
_PEAKS, _NEIGHBOURS = 200, 60


def shown_rows(snps: GenomeSnps, top: int, fdr: float, leads: Rows) -> Rows:
    """Return rows that include the `top` best, all with q below `fdr`, and the contigs' ends.

    The neighbours of the best outliers are added, starting with the regions' `leads`.
    """
    scores, p_values = snps.scores, snps.p_values
    ranks = max(_BEST, top) * 2 ** np.arange(32, -1, -1)
    # Ranks are known only here and there, so the next one beyond each is taken.
    known = np.searchsorted(-p_values.ranks, -ranks, "right") - 1
    floors = np.where(known < 0, -np.inf, p_values.neg_log10_p[known]).astype(np.float32)
    contigs = snps.data.snps["chrom"].cat.codes.to_numpy()

    def chosen(part: slice) -> Rows:
        rows = part.start + np.flatnonzero(scores.is_scored(part))
        tiers = len(floors) - np.searchsorted(floors, scores.records.neg_log10_p[rows], "right")
        is_end = np.diff(contigs[rows], prepend=-1, append=-1) != 0
        is_end &= np.count_nonzero(is_end) < _BEST
        return rows[(rows & ((1 << tiers) - 1) == 0) | is_end[1:] | is_end[:-1]]

    outliers = scores.below(fdr)
    best = outliers[np.argsort(-scores.records.neg_log10_p[outliers], kind="stable")[:_PEAKS]]
    near = np.add.outer(np.append(leads, best)[:_PEAKS], np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1))
    near = near[(near >= 0) & (near < snps.data.n_snps)]
    return np.unique(np.concatenate([outliers, near, *snps.workers.map(chosen, scores.parts())]))
