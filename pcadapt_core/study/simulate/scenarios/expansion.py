"""A range expansion along a line of eight demes, each founded by a few from the one before.

Neutral alleles surf to high frequency at the front, which is also where one set of loci is
favoured. The other set is favoured in the middle of the range.
"""

import numpy as np

from pcadapt_core.common.kinds import Whole
from pcadapt_core.study.simulate.graphs import deme, graph
from pcadapt_core.study.simulate.model import Design
from pcadapt_core.study.simulate.scenarios.description import Scenario
from pcadapt_core.study.simulate.scenarios.unlinked import Metapopulation, unlinked_design
from pcadapt_core.study.simulate.settings import UNLINKED, Setting, Settings, T, require

_DEMES = 8
_FRONT, _MIDDLE = [6, 7], [3, 4]


def _design(settings: Settings) -> Design:
    step = settings["T"] * settings["time_scale"] / (_DEMES - 1)
    require(step > 1, "T", "leaves no time between one founding and the next")
    names = [f"deme{number}" for number in range(1, _DEMES + 1)]
    history = [deme(names[0], settings["Ne"])]
    for number in range(1, _DEMES):
        time = step * (_DEMES - number)
        colony = [(time - 1, settings["colonists"])]
        history.append(deme(names[number], settings["Ne"], (time, names[number - 1]), colony))
    selection = np.zeros((2, _DEMES))
    selection[0, _FRONT] = selection[1, _MIDDLE] = 1
    demes = Metapopulation(
        names=names,
        history=graph(history),
        populations=names,
        founders=list(range(_DEMES)),
        migration=settings["migration"] * (np.eye(_DEMES, k=1) + np.eye(_DEMES, k=-1)),
        selection=selection,
        coordinates=[[x, 1] for x in range(1, _DEMES + 1)],
    )
    return unlinked_design(demes, settings)


SCENARIO = Scenario(
    settings=(T, *UNLINKED, Setting("colonists", 10, Whole(1), "neutral")),
    design=_design,
    defaults={"T": 70, "migration": 0.002, "n_per_deme": 25, "haplotypes": 100, "paper_K": 7},
)
