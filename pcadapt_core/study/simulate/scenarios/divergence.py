"""The paper's tree. A and B drift apart for T generations; each then splits into two that adapt."""

import numpy as np

from pcadapt_core.study.simulate.model import Design, History
from pcadapt_core.study.simulate.scenarios.demes import Demes, all_pairs, unlinked_design
from pcadapt_core.study.simulate.scenarios.description import Scenario
from pcadapt_core.study.simulate.settings import UNLINKED, Settings, T


def tree(settings: Settings) -> Demes:
    split = settings["T"] * settings["time_scale"]
    return Demes(
        names=["A1", "A2", "B1", "B2"],
        history=History(sizes=[settings["Ne"]] * 2, merges=[(split, 1, 0)]),
        founders=[0, 0, 1, 1],
        migration=all_pairs(settings, 4),
        selection=np.eye(4),
    )


def _design(settings: Settings) -> Design:
    return unlinked_design(tree(settings), settings)


SCENARIO = Scenario(settings=(T, *UNLINKED), design=_design)
