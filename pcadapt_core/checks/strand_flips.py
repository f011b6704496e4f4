"""Strand flips: in merged data, an A/T or C/G SNP may count opposite alleles in two parts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from pcadapt_core.checks import interface
from pcadapt_core.checks.interface import Advice, Candidates, Check, Findings, flagged
from pcadapt_core.common.arrays import Mask, Rows
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data import Need
from pcadapt_core.data.interface import SnpData


@dataclass(frozen=True)
class Tuning:
    excess: float = tuned(1.5, "A/T and C/G SNPs must be so many times as common among outliers")
    least_share: float = tuned(0.001, "among other SNPs, their share is taken to be at least this")
    mirror: float = tuned(
        0.5, "a group mirrors the rest if |1 - p - q| is below this times |p - q|"
    )


def _has_alleles(data: SnpData) -> bool:
    return data.has_individuals or data.described(np.arange(1))["other"].iloc[0] != "."


class StrandFlips(Check):
    looks_for = "strand flips"
    switch = "artefact_checks"
    needs = Need("alleles", _has_alleles)
    flags = {
        "strand_flip": Advice(
            "Too many outliers are A/T or C/G SNPs, and one population mirrors the others.",
            "Data sets that were called on opposite strands were merged.",
            "Align the strands and merge again, or drop A/T and C/G SNPs.",
        )
    }

    def review(self, candidates: Candidates) -> Findings:
        data = candidates.data
        usual = _is_ambiguous(data, candidates.baseline).mean()
        # A flip affects one SNP. An outlier whose region has sound ones too is borne out by them.
        ambiguous = pd.Series(_is_ambiguous(data, candidates.rows))
        by_region = ambiguous.groupby(candidates.regions)
        in_doubt, is_suspect = by_region.all(), by_region.transform("all").to_numpy()
        if not in_doubt.any():
            return Findings()
        # Flipped SNPs mirror one population alike, and may have been clumped together.
        count, total = is_suspect.sum(), is_suspect.sum() + (~in_doubt).sum()
        chance = bdtrc(count - 1, total, max(usual, Tuning.least_share))
        in_excess = chance < interface.Tuning.level and count / total > Tuning.excess * usual

        # p is the frequency in each group, and q that in the rest.
        groups = (
            candidates.partitions[0].codes if data.has_individuals else np.arange(data.n_samples)
        )
        p, called = data.group_frequencies(candidates.rows, groups)
        alleles = np.nan_to_num(p) * called
        in_rest, of_rest = (x.sum(axis=1, keepdims=True) - x for x in (alleles, called))
        p, q = np.where(called > 0, p, np.nan), in_rest / np.maximum(of_rest, 1)
        is_mirrored = (np.abs(1 - p - q) < Tuning.mirror * np.abs(p - q)).any(axis=1)
        why = (
            "Too many outliers are A/T or C/G SNPs, and at these one population mirrors the "
            "others, as after merging data sets that were called on opposite strands."
        )
        return flagged("strand_flip", is_suspect & is_mirrored & in_excess, why)


def _is_ambiguous(data: SnpData, rows: Rows) -> Mask:
    snps = data.snps.iloc[rows]
    alleles = snps["counted"].astype(str) + snps["other"].astype(str)
    return alleles.str.upper().isin(["AT", "TA", "CG", "GC"]).to_numpy()
