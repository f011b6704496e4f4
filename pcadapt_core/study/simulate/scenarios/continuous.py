"""Whole chromosomes in continuous space. One population spreads over a square, and adapts to it."""

from dataclasses import replace

import numpy as np

from pcadapt_core.common.kinds import Choice, Number, Whole
from pcadapt_core.study.simulate.graphs import deme, graph
from pcadapt_core.study.simulate.model import Design, Landscape
from pcadapt_core.study.simulate.scenarios.chromosomes import LINKED, linked_design
from pcadapt_core.study.simulate.scenarios.description import Scenario
from pcadapt_core.study.simulate.scenarios.unlinked import Metapopulation
from pcadapt_core.study.simulate.settings import Setting, Settings, require

_WHOLE_GENERATIONS = 100
_STEEPEST_SWEEP = 0.25  # The environment stays within four standard deviations.
_NOT_IN_SPACE = {"migration": 0, "selfing": 0, "time_scale": 1}


def _design(settings: Settings) -> Design:
    if settings["adaptation"] != "polygenic":
        require(settings["s"] <= _STEEPEST_SWEEP, "s", "would make some fitnesses negative")
    cells = Metapopulation(
        names=[f"cell{number}" for number in range(1, settings["side"] ** 2 + 1)],
        history=graph([deme("source", settings["Ne"])]),
        populations=["source"],
        founders=[0],
        migration=np.zeros((1, 1)),
        selection=np.ones((1, 1)),
    )
    design = linked_design(cells, _NOT_IN_SPACE | settings, _WHOLE_GENERATIONS)
    assert design.adaptation is not None
    landscape = Landscape(**{key: settings[key] for key in ("dispersal", "side", "surface")})
    adaptation = replace(design.adaptation, new_mutations=True)
    return replace(design, adaptation=adaptation, landscape=landscape)


SCENARIO = Scenario(
    settings=(
        *(setting for setting in LINKED if setting.name not in _NOT_IN_SPACE),
        Setting("dispersal", 0.02, Number(0, 1, above=True), "forward"),
        Setting("side", 6, Whole(2), "forward"),
        Setting("surface", "gradient", Choice("gradient", "patchy"), "forward"),
    ),
    design=_design,
    defaults={
        "Ne": 2000,
        "generations": 400,
        "founder_min_maf": 0,
        "snps": 20_000,
        "chromosome_mb": 20,
        "s": 0.05,
        "selected": 5,
        "optimum": 2,
        "n_per_deme": 8,
        "kept": 20,
        "paper_K": 4,
    },
)
