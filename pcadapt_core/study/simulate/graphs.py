"""Demographies in the Demes format (Gower et al. 2022). Times are generations ago."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Graph = dict[str, Any]
"""What `demes.Graph.fromdict` takes."""

# An event at time 0 would come before the samples exist.
_SOON = 1e-9


def deme(
    name: str,
    size: float,
    founded: tuple[float, str] | None = None,
    earlier: Sequence[tuple[float, float]] = (),
) -> dict[str, Any]:
    """It was `founded` at a time, from a source. `earlier` has times, and its size before each."""
    sizes = dict([(0, size), *earlier])
    epochs = [{"start_size": sizes[end], "end_time": end} for end in sorted(sizes, reverse=True)]
    if founded is None:
        return {"name": name, "epochs": epochs}
    time, source = founded
    return {"name": name, "epochs": epochs, "start_time": time + _SOON, "ancestors": [source]}


def graph(demes: list[dict[str, Any]], migration: NDArray[np.float64] | None = None) -> Graph:
    """`migration` is the share of the row's deme that comes from the column's, while both exist."""
    names = [one["name"] for one in demes]
    flows = []
    if migration is not None:
        flows = [
            {"dest": names[row], "source": names[column], "rate": float(migration[row, column])}
            for row, column in np.argwhere(migration)
        ]
    return {"time_units": "generations", "demes": demes, "migrations": flows}
