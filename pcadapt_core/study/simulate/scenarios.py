"""The scenarios: each turns a flat dictionary of settings into a `Scenario`.

The settings are those of a scenario's section in the config, with one value for each swept key.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.study.simulate.model import Ancestry, Evolution, Sampling, Scenario

Settings = dict[str, Any]

# s at city-block distances 0, 1 and 2 from the peak, relative to the peak (the paper's Methods).
_GRADIENT = (1.0, 0.5, 0.25)


def divergence(settings: Settings) -> Scenario:
    """A and B diverge neutrally for T generations; each then splits into two that adapt."""
    return _assemble(
        settings,
        ("split", {"generations": settings["T"] * settings["time_scale"]}),
        names=["A1", "A2", "B1", "B2"],
        founders=[0, 0, 1, 1],
        migration=settings["migration"] * (1 - np.eye(4)),
        selection=np.eye(4),
    )


def stepping_stone(settings: Settings) -> Scenario:
    """A square grid at equilibrium, then selection that fades with the distance from one deme."""
    side = settings["side"]
    # Demes are numbered up each column from the bottom left, so that deme 64 of 100 is at x = 7,
    # y = 4: the lower right quarter, as in the paper.
    cells = np.array([(x, y) for x in range(1, side + 1) for y in range(1, side + 1)])
    distance = np.abs(cells[:, None] - cells).sum(axis=2)
    migration = settings["migration"] * (distance == 1)
    gradient = np.array([*_GRADIENT, 0.0])[distance[settings["peak"] - 1].clip(max=len(_GRADIENT))]
    scenario = _assemble(
        settings,
        ("linked", {"migration": migration.tolist()}),
        names=[f"deme{number}" for number in range(1, side**2 + 1)],
        founders=list(range(side**2)),
        migration=migration,
        selection=gradient[None],
    )
    return replace(scenario, sampling=replace(scenario.sampling, coordinates=cells.tolist()))


def island(settings: Settings) -> Scenario:
    """Six demes that all exchange migrants, the F-model's own case; four of them adapt."""
    migration = settings["migration"] * (1 - np.eye(6))
    return _assemble(
        settings,
        ("linked", {"migration": migration.tolist()}),
        names=[f"island{number}" for number in range(1, 7)],
        founders=list(range(6)),
        migration=migration,
        selection=np.eye(6)[:4],
    )


def bottleneck(settings: Settings) -> Scenario:
    """The tree (((A, B), C), D), split at T/4, T and 2T; C has a fifth of its size for T/2."""
    T = settings["T"] * settings["time_scale"]
    history = {"splits": [T / 4, T, 2 * T], "bottleneck": (2, T / 4, 3 * T / 4, 0.2)}
    return _assemble(
        settings,
        ("ladder", history),
        names=["A", "B", "C", "D"],
        founders=[0, 1, 2, 3],
        migration=settings["migration"] * (1 - np.eye(4)),
        selection=np.eye(4),
    )


SCENARIOS: dict[str, Callable[[Settings], Scenario]] = {
    "divergence": divergence,
    "stepping_stone": stepping_stone,
    "island": island,
    "bottleneck": bottleneck,
}
AT_EQUILIBRIUM = ("stepping_stone", "island")
"""The scenarios that have no divergence time T."""


def _assemble(
    settings: Settings,
    history: tuple[str, dict[str, Any]],
    *,
    names: list[str],
    founders: list[int],
    migration: NDArray[np.float64],
    selection: NDArray[np.float64],
) -> Scenario:
    ancestry = Ancestry(
        model=history[0],
        Ne=settings["Ne"],
        parameters=history[1],
        haplotypes=settings["haplotypes"],
        min_maf=settings["founder_min_maf"],
    )
    evolution = Evolution(
        Ne=settings["Ne"],
        generations=settings["generations"],
        founders=founders,
        migration=migration.astype(float).tolist(),
        selection=(settings["s"] * selection).tolist(),
        loci_per_set=settings["selected"],
        favoured=settings["favoured"],
        loci_combine=settings["loci_combine"],
        kept=min(settings["kept"], settings["Ne"]),
    )
    ratios = np.resize(settings["sample_ratios"], len(names)).tolist()
    sampling = Sampling(
        names=names,
        sizes=[max(1, round(settings["n_per_deme"] * ratio)) for ratio in ratios],
        missing=np.resize(settings["missing"], len(names)).astype(float).tolist(),
        admixed=settings["admixed"],
        block=settings["block"],
    )
    return Scenario(ancestry, evolution, sampling)
