"""Null alleles: one that cannot be read leaves missing calls where it is common."""

from dataclasses import dataclass

import numpy as np
from scipy.special import bdtrc

from pcadapt_core.checks import interface
from pcadapt_core.checks.interface import Advice, Candidates, Check, Findings, flagged
from pcadapt_core.common.arrays import Mask
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data import INDIVIDUALS
from pcadapt_core.model.groups import Groups


@dataclass(frozen=True)
class Tuning:
    least_missing: float = tuned(0.1, "a null allele leaves this share of a group's calls missing")
    least_rate: float = tuned(0.005, "this is added to each group's usual rate of missing calls")


class NullAlleles(Check):
    looks_for = "null alleles"
    switch = "artefact_checks"
    needs = INDIVIDUALS
    flags = {
        "null_allele": Advice(
            "The missing calls gather in one population.",
            "A mutation at a restriction site or primer, or a deletion, hides one allele.",
            "Compare the `n_` columns of `frequencies.tsv`. Do not trust the frequency where calls "
            "are missing.",
        )
    }

    def review(self, candidates: Candidates) -> Findings:
        found = np.zeros(len(candidates.index), bool)
        for groups in candidates.partitions if len(found) else []:
            if len(groups.names) > 1:
                found |= _gather_in_a_group(candidates, groups)
        why = (
            "Their missing calls gather in one population, as when an allele cannot be read there."
        )
        return flagged("null_allele", found, why)


def _gather_in_a_group(candidates: Candidates, groups: Groups) -> Mask:
    """A binomial test against the group's usual rate, raised if the SNP lacks calls elsewhere."""
    usual = groups.sizes - candidates.counts(candidates.baseline, groups).called
    # The median SNP is not swayed by the null alleles themselves.
    expected = np.median(usual, axis=0) + Tuning.least_rate * groups.sizes
    missing = groups.sizes - candidates.counts(candidates.rows, groups).called
    elsewhere = (missing.sum(axis=1, keepdims=True) - missing) / (expected.sum() - expected)
    rate = (expected / groups.sizes * np.maximum(elsewhere, 1)).clip(max=1)
    gathered = bdtrc(missing - 1, groups.sizes, rate) < interface.Tuning.level / len(groups.names)
    return (gathered & (missing >= Tuning.least_missing * groups.sizes)).any(axis=1)
