"""The table of scenarios. Each module describes its own in `SCENARIO`."""

from pcadapt_core.common.registry import Registry
from pcadapt_core.study.simulate.scenarios.description import Scenario

SCENARIOS: Registry[Scenario] = Registry(
    "SCENARIO",
    {
        "divergence": "pcadapt_core.study.simulate.scenarios.divergence",
        "stepping_stone": "pcadapt_core.study.simulate.scenarios.stepping_stone",
        "island": "pcadapt_core.study.simulate.scenarios.island",
        "bottleneck": "pcadapt_core.study.simulate.scenarios.bottleneck",
        "expansion": "pcadapt_core.study.simulate.scenarios.expansion",
        "linked_tree": "pcadapt_core.study.simulate.scenarios.chromosomes:LINKED_TREE",
        "linked_grid": "pcadapt_core.study.simulate.scenarios.chromosomes:LINKED_GRID",
        "demes": "pcadapt_core.study.simulate.scenarios.from_demes",
        "continuous": "pcadapt_core.study.simulate.scenarios.continuous",
    },
)
