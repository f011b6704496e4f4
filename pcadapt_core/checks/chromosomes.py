"""Sex chromosomes and organelles, which have fewer copies and so drift faster than autosomes."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pcadapt_core._native.workers import Workers
from pcadapt_core.checks.interface import Advice, Candidates, Check, Findings
from pcadapt_core.common.arrays import Array, Mask, Rows
from pcadapt_core.common.messages import counted
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.interface import SnpData, block_slices
from pcadapt_core.data.tables import OK, contig_codes
from pcadapt_core.model.fit_sample import FitSample, on_contigs
from pcadapt_core.model.genome import Genome, spread_rows
from pcadapt_core.model.interface import Chunk
from pcadapt_core.stats.constants import DIPLOID

_PREFIX = r"(?:chromosome|chrom|chr|lg)?[_.]?"
_NAMES = {
    "sex_linked": re.compile(_PREFIX + r"(?:[xyzw]|xy|[xyzw][lr12])", re.IGNORECASE),
    "organelle": re.compile(
        _PREFIX + r"(?:m|mt|mtdna|pt|pltd|cp|cpdna|mito\w*|chloro\w*|plastid\w*)", re.IGNORECASE
    ),
}
_ROMAN_NINE = re.compile(_PREFIX + "ix", re.IGNORECASE)
_ROMAN_TEN = re.compile(_PREFIX + "x", re.IGNORECASE)
_WITH_HETEROZYGOTES = ("hard calls", "dosages")
_WHERE = {"sex_linked": "on sex chromosomes", "organelle": "on organelles or haploid contigs"}


@dataclass(frozen=True)
class Tuning:
    haploid: float = tuned(
        0.05, "a haploid contig has under this share of the expected heterozygotes"
    )
    least_snps: int = tuned(10, "over so many SNPs")
    outbred: float = tuned(0.5, "while the whole genome has over this share")
    most_of_data: float = tuned(
        0.5, "contigs with this share of the SNPs are what is to be scanned"
    )
    well_sampled: int = tuned(
        100, "a contig with fewer SNPs in the sample is judged on all of them"
    )
    most_added: int = tuned(1000, "the most SNPs that each kind of such contigs adds to the sample")


class Chromosomes(Check):
    looks_for = "sex chromosomes and organelles"
    switch = "block_checks"
    flags = {
        "sex_linked": Advice(
            "The contig is named as a sex chromosome, or the SNPs split individuals as sex does.",
            "Sex ratios differ between your samples, and sex chromosomes drift faster.",
            "Compare with the known sexes. Scan one sex alone, with `--keep`, or use "
            "`--exclude-contigs`.",
        ),
        "organelle": Advice(
            "The contig has an organelle's name, or has no heterozygotes.",
            "Mitochondria and chloroplasts drift much faster than the nucleus.",
            "Do not take it for adaptation on this evidence alone.",
        ),
    }

    def __init__(self) -> None:
        self._small: dict[str, list[str]] = {flag: [] for flag in _NAMES}
        self._contigs: dict[str, list[str]] = {}

    def add_to_sample(self, genome: Genome, rows: Rows) -> Rows:
        """Add enough SNPs of small contigs of these kinds to measure their faster drift."""
        snps, names = genome.data.snps, genome.data.snps["chrom"].cat.categories
        contigs, is_ok = contig_codes(snps), (snps["status"] == OK).to_numpy()
        is_small = np.bincount(contigs[rows], minlength=len(names)) < Tuning.well_sampled
        judged = is_ok & is_small[contigs]
        judged[rows] = is_small.any()
        added = [rows[:0]]
        for flag, mask in _non_autosomal(genome.data, names, judged, genome.workers).items():
            self._small[flag] = list(names[mask & is_small])
            if self._small[flag]:
                added.append(spread_rows(is_ok & (mask & is_small)[contigs], Tuning.most_added))
        return np.concatenate(added)

    def check_snps(self, sample: FitSample, rng: np.random.Generator) -> None:
        data, names = sample.data, sample.data.snps["chrom"].cat.categories
        present, judged = (
            data.snps["chrom"].iloc[data.tested],
            (data.snps["status"] == OK).to_numpy(),
        )
        for flag, mask in _non_autosomal(data, present.unique(), judged, Workers()).items():
            found = list(names[mask])
            if not 0 < present.isin(found).mean() < Tuning.most_of_data:
                found = []
            if found := [*found, *self._small[flag]]:
                sample.leave_out_contigs(flag, found)
        self._contigs = sample.non_autosomal

    def flag_snps(self, chunk: Chunk) -> dict[str, Mask]:
        return {flag: on_contigs(chunk.data, names) for flag, names in self._contigs.items()}

    def review(self, candidates: Candidates) -> Findings:
        contigs, warnings = candidates.model.genome.data.snps["chrom"], []
        for flag, names in self._contigs.items():
            if count := int(contigs.iloc[candidates.table.flagged(flag)].isin(names).sum()):
                warnings.append(
                    f"{counted(count, 'SNP')} {_WHERE[flag]} were left out of the fit, and are "
                    f"flagged {flag}. They drift faster, so an outlier there need not be adaptive."
                )
        return Findings(warnings=warnings)


def _non_autosomal(
    data: SnpData, present: pd.Index, judged: Mask, workers: Workers
) -> dict[str, Mask]:
    """Tell contigs by the names that are `present`, and by the calls of the `judged` records."""
    names = [str(name) for name in present]
    if any(map(_ROMAN_NINE.fullmatch, names)):
        names = [name for name in names if not _ROMAN_TEN.fullmatch(name)]
    contigs = data.snps["chrom"].cat.categories
    found = {flag: contigs.isin(list(filter(own.fullmatch, names))) for flag, own in _NAMES.items()}
    if data.ploidy == DIPLOID and data.kind in _WITH_HETEROZYGOTES and judged.any():
        found["organelle"] |= _are_haploid(data, judged, workers) & ~found["sex_linked"]
    return found


def _are_haploid(data: SnpData, judged: Mask, workers: Workers) -> Mask:
    """In an outbred diploid species, a contig without heterozygotes has one copy."""
    contigs = contig_codes(data.snps)
    n_contigs = len(data.snps["chrom"].cat.categories)

    def sums(block: slice) -> Array:
        rows = block.start + np.flatnonzero(judged[block])
        counts = data.counts(rows)
        # x (2 - x) is 1 for a heterozygote, and Hardy and Weinberg expect 2 n p (1 - p) of them.
        observed, expected = 2 * counts.total - counts.squares, counts.total * (1 - counts.mean / 2)
        columns = (observed, expected, expected > 0)
        return np.array([np.bincount(contigs[rows], x, n_contigs) for x in columns], float)

    blocks = block_slices(data.n_snps, max(data.n_samples // 8, 64))
    observed, expected, n_snps = sum(workers.map(sums, blocks), np.zeros((3, n_contigs)))
    is_haploid = (observed < Tuning.haploid * expected) & (n_snps >= Tuning.least_snps)
    return is_haploid & (observed.sum() > Tuning.outbred * expected.sum())
