"""Six demes that all exchange migrants, the F-model's own case. Four of them adapt."""

import numpy as np

from pcadapt_core.study.simulate.model import Design
from pcadapt_core.study.simulate.scenarios.description import Scenario
from pcadapt_core.study.simulate.scenarios.unlinked import (
    Metapopulation,
    all_pairs,
    at_equilibrium,
    unlinked_design,
)
from pcadapt_core.study.simulate.settings import UNLINKED, Settings


def _design(settings: Settings) -> Design:
    names = [f"island{number}" for number in range(1, 7)]
    migration = all_pairs(settings, 6)
    demes = Metapopulation(
        names=names,
        history=at_equilibrium(names, settings, migration),
        populations=names,
        founders=list(range(6)),
        migration=migration,
        selection=np.eye(6)[:4],
    )
    return unlinked_design(demes, settings)


SCENARIO = Scenario(
    settings=UNLINKED,
    design=_design,
    defaults={"migration": 0.0004, "haplotypes": 200, "shared_ancestry": True, "paper_K": 5},
)
