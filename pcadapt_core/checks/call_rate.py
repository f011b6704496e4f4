"""Samples with few calls, or pools with reads at few SNPs."""

from dataclasses import dataclass

import numpy as np

from pcadapt_core.checks.interface import Advice, Candidates, Check, Findings, set_aside
from pcadapt_core.common.messages import InputError
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.tables import OK
from pcadapt_core.model.cohort import Cohort


@dataclass(frozen=True)
class Tuning:
    least_calls: float = tuned(0.25, "a sample needs this share of the median one's calls")


class CallRate(Check):
    looks_for = "few calls"
    switch = "sample_checks"
    statuses = {
        "low_call_rate": Advice(
            "Far fewer calls than the others.", "Poor DNA, or too few reads.", "Usually nothing."
        )
    }

    def check_samples(self, cohort: Cohort) -> None:
        is_sparse = cohort.call_rate < Tuning.least_calls * np.median(cohort.call_rate)
        cohort.status[is_sparse] = "low_call_rate"
        if (cohort.status == OK).sum() == 1:
            raise InputError(
                f"two or more {cohort.data.unit}s are needed, but only one has data at many SNPs"
            )

    def review(self, candidates: Candidates) -> Findings:
        few = "few calls" if candidates.data.has_individuals else "enough reads at few SNPs"
        return Findings(warnings=set_aside(candidates, "low_call_rate", f"with {few}"))
