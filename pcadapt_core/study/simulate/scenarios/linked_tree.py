"""The paper's tree, with whole chromosomes."""

from pcadapt_core.study.simulate.model import Design
from pcadapt_core.study.simulate.scenarios.chromosomes import LINKED, linked_design
from pcadapt_core.study.simulate.scenarios.description import Scenario
from pcadapt_core.study.simulate.scenarios.divergence import tree
from pcadapt_core.study.simulate.settings import Settings, T


def _design(settings: Settings) -> Design:
    return linked_design(tree(settings), settings)


SCENARIO = Scenario(
    settings=(T, *LINKED),
    design=_design,
    defaults={"T": 100, "Ne": 1000, "s": 0.1, "snps": 54_000, "selected": 3, "kept": 50},
)
