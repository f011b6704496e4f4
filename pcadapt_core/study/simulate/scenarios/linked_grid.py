"""A small grid with whole chromosomes, settled T generations ago from one population.

At equilibrium its chromosomes would take msprime far longer, and patterns among neighbours form
within a few hundred generations.
"""

from dataclasses import replace

from pcadapt_core.study.simulate.model import Design
from pcadapt_core.study.simulate.scenarios.chromosomes import LINKED, linked_design
from pcadapt_core.study.simulate.scenarios.description import Scenario
from pcadapt_core.study.simulate.scenarios.stepping_stone import GRID, grid
from pcadapt_core.study.simulate.settings import Settings, T

# The source is this many demes large: at the defaults it is the tree's, with the same linkage.
_SOURCE = 5


def _design(settings: Settings) -> Design:
    demes, settled = grid(settings), settings["T"] * settings["time_scale"]
    history = replace(
        demes.history,
        migration_began=settled,
        merges=[(settled, deme, 0) for deme in range(1, len(demes.names))],
        resizes=[(settled, 0, _SOURCE * settings["Ne"])],
    )
    return linked_design(replace(demes, history=history), settings)


SCENARIO = Scenario(
    settings=(T, *LINKED, *GRID),
    design=_design,
    defaults={
        "T": 400,
        "Ne": 200,
        "migration": 0.01,  # 4 Ne m = 8, as in the paper.
        "s": 0.2,
        "side": 5,
        "peak": 17,
        "n_per_deme": 10,
        "kept": 20,
        "snps": 54_000,
        "selected": 12,
        "paper_K": 4,
    },
)
