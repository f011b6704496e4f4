"""A few individuals that make a factor by themselves. Their private alleles would look selected."""

from dataclasses import dataclass

import numpy as np

from pcadapt_core.checks.interface import Advice, Candidates, Check, Findings, set_aside
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data import INDIVIDUALS
from pcadapt_core.model.interface import Model


@dataclass(frozen=True)
class Tuning:
    rounds: int = tuned(3, "the most times that far outliers are set aside and the fit is repeated")
    most_outliers: float = tuned(0.1, "the largest share of the individuals that may go so")


class PcaOutliers(Check):
    looks_for = "far outliers"
    switch = "sample_checks"
    needs = INDIVIDUALS
    statuses = {
        "outlier": Advice(
            "Far from everybody on the factors.",
            "Another species, or a lone migrant.",
            "Check what it is.",
        )
    }
    rounds_done = 0

    def check_model(self, model: Model, status: np.ndarray) -> None:
        far = model.fitted.kept[model.fit_chunk.axes.structure.far_outliers]
        are_few = len(far) + (status == "outlier").sum() <= Tuning.most_outliers * len(status)
        if are_few and self.rounds_done < Tuning.rounds:
            status[far] = "outlier"
        self.rounds_done += 1

    def review(self, candidates: Candidates) -> Findings:
        return Findings(warnings=set_aside(candidates, "outlier", "as far outliers"))
