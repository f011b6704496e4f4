"""Factors that cut across the user's populations, as a sequencing batch does."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pcadapt_core.checks.interface import Advice, Candidates, Check, Findings
from pcadapt_core.common.messages import counted, in_words
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data import INDIVIDUALS
from pcadapt_core.stats.axes import Axes


@dataclass(frozen=True)
class Tuning:
    foreign_r2: float = tuned(0.05, "a factor with a smaller R^2 on the groups cuts across them")
    native_r2: float = tuned(0.5, "provided that another factor has a larger one than this")
    also_varies: float = tuned(0.25, "and a second group has this share of the first's variance")
    contig_share: float = tuned(0.2, "a contig is named if it holds this share of that factor")
    contig_excess: float = tuned(1.5, "and so many times its share of the SNPs")
    one_in: int = tuned(50, "or else the largest loadings are, one in so many")
    few_hold: float = tuned(0.25, "if they hold this share; normal loadings would give 0.14")


class Batches(Check):
    looks_for = "batches"
    switch = "artefact_checks"
    needs = INDIVIDUALS
    flags = {
        "batch": Advice(
            "The SNP follows a split of the individuals that cuts across the populations.",
            "Plates, lanes or labs differ, the sample holds families, or part of the file has the "
            "samples in another order.",
            "Compare `factors.tsv` with your lab records. Call the batches together, or drop these "
            "SNPs.",
        )
    }

    def review(self, candidates: Candidates) -> Findings:
        axes, groups = candidates.model.fit_chunk.axes, candidates.model.groups
        if groups is None or axes.structure.real == 0:
            return Findings()
        U = axes.U[:, : axes.structure.real]
        r2 = groups.explained(U)
        # A factor that varies inside one group only is that group's own structure.
        variances = np.sort(groups.means(U**2), axis=0)
        in_several = variances[-2] > Tuning.also_varies * variances[-1]
        is_foreign = (r2 < Tuning.foreign_r2) & in_several & (r2.max() > Tuning.native_r2)
        if len(factors := np.flatnonzero(is_foreign) + 1) == 0:
            return Findings()
        first, *others = factors.tolist()
        is_flagged = np.isin(
            candidates.table.factor[candidates.chunk.records[candidates.index]], factors
        )
        also = (
            f" So {'are factors' if others[1:] else 'is factor'} {in_words(others)}."
            if others
            else ""
        )
        count = counted(int(is_flagged.sum()), "outlier")
        warning = (
            f"Factor {first} is unrelated to the populations (R^2 = {r2[first - 1]:.2f})"
            f"{_what_holds(axes, first - 1)}.{also} The cause may be families, a sequencing batch, "
            "or samples in another order in part of the file."
        )
        warning += f" Flagged batch: {count}." if is_flagged.any() else ""
        return Findings({"batch": is_flagged}, [warning])


def _what_holds(axes: Axes, k: int) -> str:
    """Say if one contig, or a few SNPs, hold much of a factor."""
    r2 = axes.t[k, axes.used] ** 2 / axes.matrix.scatter[axes.used]
    shares = pd.Series(r2 / r2.sum())
    contigs = axes.data.snps["chrom"].to_numpy()[axes.data.tested[axes.used]]
    by_contig = shares.groupby(contigs).agg(["sum", "size"])
    most = by_contig.iloc[int((by_contig["sum"] - by_contig["size"] / len(shares)).argmax())]
    contig, held, size = most.name, most["sum"], most["size"] / len(shares)
    if held > max(Tuning.contig_share, Tuning.contig_excess * size):
        return f", and the contig {contig}, with {size:.0%} of the SNPs, holds {held:.0%} of it"
    held = shares.nlargest(few := max(1, len(shares) // Tuning.one_in)).sum()
    if held > Tuning.few_hold:
        return f", and rests on few SNPs: {few:,} hold {held:.0%} of it"
    return ""
