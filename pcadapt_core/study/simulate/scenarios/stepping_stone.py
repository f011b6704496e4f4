"""The paper's square grid at equilibrium. Selection fades with the distance from one deme."""

import numpy as np

from pcadapt_core.common.kinds import Whole
from pcadapt_core.study.simulate.model import Design
from pcadapt_core.study.simulate.scenarios.description import Scenario
from pcadapt_core.study.simulate.scenarios.unlinked import (
    Metapopulation,
    at_equilibrium,
    unlinked_design,
)
from pcadapt_core.study.simulate.settings import UNLINKED, Setting, Settings, require

# s at city-block distances 0, 1 and 2 from the peak, relative to the peak (the paper's Methods).
_GRADIENT = (1.0, 0.5, 0.25)

GRID = (Setting("side", 10, Whole(2), "neutral"), Setting("peak", 64, Whole(1), "forward"))


def grid(settings: Settings) -> Metapopulation:
    side = settings["side"]
    require(settings["peak"] <= side**2, "peak", "is not a deme of the grid")
    # Demes are numbered up each column from the bottom left, so that deme 64 of 100 is at x = 7,
    # y = 4: the lower right quarter, as in the paper.
    cells = np.array([(x, y) for x in range(1, side + 1) for y in range(1, side + 1)])
    distance = np.abs(cells[:, None] - cells).sum(axis=2)
    migration = settings["migration"] * (distance == 1)
    selection = np.zeros((1, len(cells)))
    for steps, strength in enumerate(_GRADIENT):
        selection[0, distance[settings["peak"] - 1] == steps] = strength
    names = [f"deme{number}" for number in range(1, side**2 + 1)]
    return Metapopulation(
        names=names,
        history=at_equilibrium(names, settings, migration),
        populations=names,
        founders=list(range(side**2)),
        migration=migration,
        selection=selection,
        coordinates=cells.tolist(),
    )


def _design(settings: Settings) -> Design:
    return unlinked_design(grid(settings), settings)


SCENARIO = Scenario(
    settings=(*UNLINKED, *GRID),
    design=_design,
    defaults={
        "migration": 0.002,
        "n_per_deme": 10,
        "snps": 2050,
        "selected": 50,
        "haplotypes": 50,
        "shared_ancestry": True,
        "paper_K": 4,
    },
)
