"""The tree (((A, B), C), D), split at T/4, T and 2T. C has a fifth of its size for T/2."""

import numpy as np

from pcadapt_core.study.simulate.model import Design, History
from pcadapt_core.study.simulate.scenarios.demes import Demes, all_pairs, unlinked_design
from pcadapt_core.study.simulate.scenarios.description import Scenario
from pcadapt_core.study.simulate.settings import UNLINKED, Settings, T

_A, _B, _C, _D = range(4)


def _design(settings: Settings) -> Design:
    time, Ne = settings["T"] * settings["time_scale"], settings["Ne"]
    history = History(
        sizes=[Ne] * 4,
        merges=[(time / 4, _B, _A), (time, _C, _A), (2 * time, _D, _A)],
        resizes=[(time / 4, _C, 0.2 * Ne), (3 * time / 4, _C, Ne)],
    )
    demes = Demes(
        names=["A", "B", "C", "D"],
        history=history,
        founders=[_A, _B, _C, _D],
        migration=all_pairs(settings, 4),
        selection=np.eye(4),
    )
    return unlinked_design(demes, settings)


SCENARIO = Scenario(settings=(T, *UNLINKED), design=_design)
