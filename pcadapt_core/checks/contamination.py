"""Mixtures of two individuals' DNA, which are more heterozygous than random mating allows."""

from dataclasses import dataclass

import numpy as np

from pcadapt_core.checks.interface import Advice, Candidates, Check, Findings, set_aside
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data import INDIVIDUALS
from pcadapt_core.data.tables import OK
from pcadapt_core.model.cohort import Cohort
from pcadapt_core.stats.constants import MAD_TO_SD


@dataclass(frozen=True)
class Tuning:
    inbreeding: float = tuned(-0.2, "a mixture has a lower F; an even one is near -0.6")
    deviations: int = tuned(5, "that is also so many robust standard deviations below the median")
    more_heterozygous: float = tuned(1.15, "and it has so many times its neighbours' heterozygotes")


class Contamination(Check):
    looks_for = "contamination"
    switch = "sample_checks"
    needs = INDIVIDUALS
    statuses = {
        "contaminated": Advice(
            "Far too many heterozygous calls.", "Mixed DNA, or a hybrid.", "Check your lab records."
        )
    }

    def check_samples(self, cohort: Cohort) -> None:
        near = cohort.neighbours
        inbreeding = near.inbreeding
        usual = np.median(inbreeding)
        deviation = MAD_TO_SD * np.median(np.abs(inbreeding - usual))
        # In a selfing species the spread is that of the selfers, and outcrossed plants are sound.
        unusual = 0 if near.is_inbred else usual - Tuning.deviations * deviation
        is_too_low = inbreeding < min(min(usual, 0) + Tuning.inbreeding, unusual)
        # Among its own family anybody looks so, but is no more heterozygous than they are.
        excess = np.median(near.own / np.maximum(near.theirs, 1e-9), axis=1)
        is_mixed = is_too_low & (excess > Tuning.more_heterozygous)
        cohort.status[is_mixed & (cohort.status == OK)] = "contaminated"

    def review(self, candidates: Candidates) -> Findings:
        reason = "with far too many heterozygous calls (contaminated, or hybrids)"
        return Findings(warnings=set_aside(candidates, "contaminated", reason))
