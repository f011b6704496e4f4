"""The tree (((A, B), C), D), split at T/4, T and 2T. C has a fifth of its size for T/2."""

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

_NAMES = ["A", "B", "C", "D"]


def _design(settings: Settings) -> Design:
    time, Ne = settings["T"] * settings["time_scale"], settings["Ne"]
    history = [
        deme("A", Ne),
        deme("B", Ne, (time / 4, "A")),
        deme("C", Ne, (time, "A"), earlier=[(time / 4, 0.2 * Ne), (3 * time / 4, Ne)]),
        deme("D", Ne, (2 * time, "A")),
    ]
    demes = Metapopulation(
        names=_NAMES,
        history=graph(history),
        populations=_NAMES,
        founders=[0, 1, 2, 3],
        migration=all_pairs(settings, 4),
        selection=np.eye(4),
    )
    return unlinked_design(demes, settings)


SCENARIO = Scenario(settings=(T, *UNLINKED), design=_design)
