"""Sex chromosomes and organelles, which drift faster than the rest of the genome."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.data.counts import SnpCounts
from pcadapt_core.data.interface import SnpData

_PREFIX = r"(?:chromosome|chrom|chr|lg)?[_.]?"
_NAMES = {
    "sex_linked": re.compile(_PREFIX + r"(?:[xyzw]|xy|[xyzw][lr12])", re.IGNORECASE),
    "organelle": re.compile(
        _PREFIX + r"(?:m|mt|mtdna|pt|pltd|cp|cpdna|mito\w*|chloro\w*|plastid\w*)", re.IGNORECASE
    ),
}
_ROMAN_NINE = re.compile(_PREFIX + "ix", re.IGNORECASE)
_ROMAN_TEN = re.compile(_PREFIX + "x", re.IGNORECASE)
# A contig is haploid if it has this share of the heterozygotes of the others, over enough SNPs.
_HAPLOID, _LEAST_SNPS, _OUTBRED = 0.05, 10, 0.5


def special_contigs(data: SnpData) -> dict[str, NDArray[np.bool_]]:
    """Return the tested SNPs that are `sex_linked` or on an `organelle`, by their contigs."""
    contigs = data.snps["chrom"].iloc[data.tested]
    named = named_contigs([str(name) for name in contigs.unique()])
    found = {kind: contigs.isin(names).to_numpy() for kind, names in named.items()}
    found["organelle"] = found["organelle"] | (_on_haploid_contig(data) & ~found["sex_linked"])
    # If such contigs are most of the data, they are what the user means to scan.
    return {kind: mask for kind, mask in found.items() if 0 < mask.mean() < 0.5}


def named_contigs(names: list[str]) -> dict[str, list[str]]:
    """Return the names of each kind."""
    if any(map(_ROMAN_NINE.fullmatch, names)):
        names = [name for name in names if not _ROMAN_TEN.fullmatch(name)]
    return {kind: list(filter(pattern.fullmatch, names)) for kind, pattern in _NAMES.items()}


def _on_haploid_contig(data: SnpData) -> NDArray[np.bool_]:
    rows = data.tested
    if data.ploidy != 2 or not data.has_calls:
        return np.zeros(len(rows), bool)
    contig, names = pd.factorize(data.snps["chrom"])
    return are_haploid(heterozygote_sums(data.counts(rows), contig[rows], len(names)))[contig[rows]]


def heterozygote_sums(
    counts: SnpCounts, contig: NDArray[np.integer], n_contigs: int
) -> NDArray[np.float64]:
    """For each contig, sum the heterozygotes seen, those expected, and the SNPs that vary."""
    observed, expected = 2 * counts.total - counts.squares, counts.total * (1 - counts.mean / 2)
    columns = (observed, expected, expected > 0)
    return np.array([np.bincount(contig, column, n_contigs) for column in columns], float)


def are_haploid(sums: NDArray[np.float64]) -> NDArray[np.bool_]:
    """In an outbred diploid species, a contig without heterozygotes has one copy."""
    observed, expected, n_snps = sums
    haploid = (observed < _HAPLOID * expected) & (n_snps >= _LEAST_SNPS)
    return haploid & (observed.sum() > _OUTBRED * expected.sum())
