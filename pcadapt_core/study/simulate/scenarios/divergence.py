"""The paper's tree. A and B drift apart for T generations; each then splits into two that adapt."""

import numpy as np

from pcadapt_core.study.simulate.graphs import deme, graph
from pcadapt_core.study.simulate.model import Design
from pcadapt_core.study.simulate.scenarios.description import Scenario
from pcadapt_core.study.simulate.scenarios.unlinked import (
    Metapopulation,
    all_pairs,
    unlinked_design,
)
from pcadapt_core.study.simulate.settings import UNLINKED, Settings, T


def tree(settings: Settings) -> Metapopulation:
    split = settings["T"] * settings["time_scale"]
    return Metapopulation(
        names=["A1", "A2", "B1", "B2"],
        history=graph([deme("A", settings["Ne"]), deme("B", settings["Ne"], (split, "A"))]),
        populations=["A", "B"],
        founders=[0, 0, 1, 1],
        migration=all_pairs(settings, 4),
        selection=np.eye(4),
    )


def _design(settings: Settings) -> Design:
    return unlinked_design(tree(settings), settings)


SCENARIO = Scenario(settings=(T, *UNLINKED), design=_design)
