"""Technical faults that pass for selection. Each check returns its flags and its warnings."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.cluster.hierarchy import fcluster, ward
from scipy.special import bdtrc, ndtri

from pcadapt_core.common.words import counted, in_words
from pcadapt_core.data.counts import SnpCounts
from pcadapt_core.data.interface import SnpData
from pcadapt_core.methods.find.heterozygotes import LEAST_EXCESS, inbreeding
from pcadapt_core.methods.find.structure import FittedStructure
from pcadapt_core.methods.learned.groups import Groups
from pcadapt_core.stats.correlation import beyond_chance, correlated_pairs, residual_rows

Mask = NDArray[np.bool_]
Index = NDArray[np.intp]

# The chance that a check flags a sound SNP, shared between the groups that it looks at.
_LEVEL = 1e-3
_LEAST_MISSING = 0.1
_AMBIGUOUS = ("AT", "TA", "CG", "GC")
# A call is in an unmapped block if it has this r^2, beyond structure, with this many far calls.
_BLOCK_R2, _BLOCK_R2_WITHOUT_GROUPS, _BLOCK_PARTNERS, _MOST_COMPARED = 0.3, 0.5, 5, 4000
# A factor is foreign if the groups explain under the first share of it, and over the second of
# some other factor.
_FOREIGN, _NATIVE = 0.05, 0.5
_ALSO_VARIES = 0.25
_BASELINE_SNPS, _MOST_CLUSTERED = 2000, 2000


@dataclass(frozen=True)
class Calls:
    """The outliers, as indices of the tested SNPs, with what the checks need to know of them.

    `partitions` are the user's groups, if any, and clusters of individuals on the factors.
    """

    data: SnpData
    found: FittedStructure
    index: Index
    factor: Index
    partitions: list[Groups]

    @property
    def rows(self) -> Index:
        return self.data.tested[self.index]

    def counts(self, groups: Groups, rows: Index | None = None) -> SnpCounts:
        parts = list(self.data.group_counts(self.rows if rows is None else rows, groups.codes))
        fields = ("called", "total", "squares")
        return SnpCounts(*(np.concatenate([getattr(p, name) for p in parts]) for name in fields))

    @property
    def baseline(self) -> Index:
        """Ordinary SNPs, to set the calls against."""
        rows = self.data.tested[self.found.reference]
        return rows[:: -(-len(rows) // _BASELINE_SNPS)]


def flag_artefacts(
    data: SnpData, found: FittedStructure, index: Index, factor: Index
) -> tuple[dict[str, Index], list[str]]:
    """Check the calls `index`, whose factors from 0 are `factor`. Returns flags and warnings."""
    foreign, warnings = _foreign_factors(data, found)
    if len(index) == 0:
        return {}, warnings
    partitions = [found.groups] if found.groups else []
    calls = Calls(data, found, index, factor, [*partitions, _factor_clusters(found)])
    flags = {"batch": index[np.isin(factor, foreign)]}
    for name, (check, advice) in _CHECKS.items():
        flags[name] = index[check(calls)]
        if len(flags[name]):
            warnings.append(f"Flagged {name}: {counted(len(flags[name]), 'outlier')}. {advice}")
    return flags, warnings


def _factor_clusters(found: FittedStructure) -> Groups:
    """Cut the individuals into K + 1 clusters, which stand in for populations."""
    U = found.axes.U
    sample = U[:: -(-len(U) // _MOST_CLUSTERED)]
    labels = fcluster(ward(sample), U.shape[1] + 1, "maxclust")
    centres = np.array([sample[labels == label].mean(axis=0) for label in np.unique(labels)])
    codes, names = pd.factorize(((U[:, None] - centres) ** 2).sum(axis=2).argmin(axis=1))
    return Groups(codes, [str(name) for name in names])


def _paralogs(calls: Calls) -> Mask:
    """Far more heterozygotes in some group than random mating, or its other SNPs, would give."""
    flagged, ploidy = np.zeros(len(calls.index), bool), calls.data.ploidy
    if ploidy == 1 or not calls.data.has_calls:
        return flagged
    for groups in calls.partitions:
        usual = inbreeding(calls.counts(groups, calls.baseline), ploidy).mean(axis=0).clip(max=0)
        counts = calls.counts(groups)
        f = inbreeding(counts, ploidy) - usual
        limit = ndtri(_LEVEL / len(groups.names))
        flagged |= ((f * np.sqrt(counts.called) < limit) & (f < -LEAST_EXCESS)).any(axis=1)
    return flagged


def _null_alleles(calls: Calls) -> Mask:
    """A SNP's missing calls gather in one group, beyond that group's share of all missing calls."""
    flagged = np.zeros(len(calls.index), bool)
    for groups in (groups for groups in calls.partitions if len(groups.names) > 1):
        usual = groups.sizes - calls.counts(groups, calls.baseline).called
        # The median SNP is not swayed by the null alleles themselves.
        expected = np.median(usual, axis=0) + 0.005 * groups.sizes
        missing = groups.sizes - calls.counts(groups).called
        elsewhere = (missing.sum(axis=1, keepdims=True) - missing) / (expected.sum() - expected)
        rate = (expected / groups.sizes * np.maximum(elsewhere, 1)).clip(max=1)
        gathered = bdtrc(missing - 1, groups.sizes, rate) < _LEVEL / len(groups.names)
        flagged |= (gathered & (missing >= _LEAST_MISSING * groups.sizes)).any(axis=1)
    return flagged


def _strand_flips(calls: Calls) -> Mask:
    """A/T and C/G SNPs, if they are too many of the calls, where one group mirrors the others."""
    snps = calls.data.snps
    baseline, ambiguous = (
        (snps["counted"].iloc[rows].astype(str) + snps["other"].iloc[rows].astype(str))
        .str.upper()
        .isin(_AMBIGUOUS)
        .to_numpy()
        for rows in (calls.baseline, calls.rows)
    )
    counts = calls.counts(calls.partitions[0])
    own = counts.mean / calls.data.ploidy
    rest = SnpCounts(
        *(x.sum(axis=1, keepdims=True) - x for x in (counts.called, counts.total, counts.squares))
    )
    others = rest.mean / calls.data.ploidy
    mirrored = (np.abs(1 - own - others) < np.abs(own - others) / 2).any(axis=1)
    in_excess = bdtrc(ambiguous.sum() - 1, len(ambiguous), max(baseline.mean(), 1e-3)) < _LEVEL
    much_more = ambiguous.mean() > 1.5 * baseline.mean()
    return ambiguous & mirrored & in_excess & much_more


def _unmapped_blocks(calls: Calls) -> Mask:
    """Calls that stay correlated, within populations, with several that lie elsewhere."""
    data, groups = calls.data, calls.found.groups
    rows, flagged = calls.rows[:_MOST_COMPARED], np.zeros(len(calls.index), bool)
    basis = calls.found.basis
    r2 = _BLOCK_R2 if groups else _BLOCK_R2_WITHOUT_GROUPS
    limit = beyond_chance(r2, data.n_samples - basis.shape[1])
    first, second = correlated_pairs(residual_rows(data, rows, basis), limit).nonzero()
    contigs = np.where(
        data.placed[rows], pd.factorize(data.snps["chrom"])[0][rows], -1 - np.arange(len(rows))
    )
    far = pd.DataFrame({"call": first, "contig": contigs[second]})[
        contigs[first] != contigs[second]
    ]
    partners = np.bincount(far.drop_duplicates()["call"], minlength=len(rows))
    flagged[: len(rows)] = partners >= _BLOCK_PARTNERS
    return flagged


def _foreign_factors(data: SnpData, found: FittedStructure) -> tuple[Index, list[str]]:
    """Return the real factors that cut across the groups, where another factor follows them."""
    axes, real = found.axes, found.axes.structure.real
    if found.groups is None or real == 0:
        return np.arange(0), []
    explained = found.groups.explained(axes.U[:, :real])
    # A factor that varies inside one group only is that group's own structure.
    spreads = np.sort(found.groups.means(axes.U[:, :real] ** 2), axis=0)
    in_several = spreads[-2] > _ALSO_VARIES * spreads[-1]
    foreign = np.flatnonzero((explained < _FOREIGN) & in_several & (explained.max() > _NATIVE))
    if len(foreign) == 0:
        return foreign, []
    first = int(foreign[0])
    also = f", and so are those of factor {in_words(foreign[1:] + 1)}" if len(foreign) > 1 else ""
    return foreign, [
        f"Factor {first + 1} is unrelated to the populations (R^2 = {explained[first]:.2f})"
        f"{_what_holds(data, found, first)}. It may be families, a sequencing batch, or samples in "
        f"another order in part of the file. Its outliers are flagged batch{also}."
    ]


def _what_holds(data: SnpData, found: FittedStructure, k: int) -> str:
    """Say if one contig, or a few SNPs, hold much of a factor."""
    fitted = np.flatnonzero(found.fitted)
    shares = found.axes.t[k, fitted] ** 2 / found.axes.matrix.scatter[fitted]
    shares = pd.Series(shares / shares.sum())
    by_contig = shares.groupby(data.snps["chrom"].to_numpy()[data.tested[fitted]]).agg(
        ["sum", "size"]
    )
    most = by_contig.iloc[int((by_contig["sum"] - by_contig["size"] / len(shares)).argmax())]
    contig, held, size = most.name, most["sum"], most["size"] / len(shares)
    if held > max(0.2, 1.5 * size):
        return f", and the contig {contig}, with {size:.0%} of the SNPs, holds {held:.0%} of it"
    held = shares.nlargest(few := max(1, len(shares) // 50)).sum()
    # Normal loadings put 14% of their squares in the largest 2%.
    return f", and rests on few SNPs: {few:,} hold {held:.0%} of it" if held > 0.25 else ""


_CHECKS: dict[str, tuple[Callable[[Calls], Mask], str]] = {
    "paralog": (
        _paralogs,
        "They have far too many heterozygotes in a population, as when two loci are read as one.",
    ),
    "null_allele": (
        _null_alleles,
        "Their missing calls gather in one population, as when an allele cannot be read there.",
    ),
    "strand_flip": (
        _strand_flips,
        "Too many outliers are A/T or C/G SNPs, and at these one population mirrors the others, as "
        "after merging data sets that were called on opposite strands.",
    ),
    "inversion": (
        _unmapped_blocks,
        "They are inherited together though no map joins them, and so are one signal.",
    ),
}
