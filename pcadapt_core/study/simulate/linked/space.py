"""Individuals in continuous space, of which simuPOP has no model: who mates, and what they meet."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from pcadapt_core.common.arrays import Array, Index
from pcadapt_core.common.messages import InputError
from pcadapt_core.study.simulate.model import Landscape

_DECOYS = 3
# The distance over which a surface's correlation falls to exp(-1/2), in sides of the square.
_PATCH, _DECOY_PATCH = 0.15, 0.3
_WAVES = 200
_FARTHEST_PARENT = 3  # In standard deviations of dispersal.


class Space:
    """Fixed, random sites. Each generation, each is taken by an offspring of its neighbours.

    Attributes
    ----------
    places
        For each site its `x`, `y`, `environment`, and decoys: surfaces that select nothing.
    """

    def __init__(self, landscape: Landscape, size: int, rng: np.random.Generator) -> None:
        self._side, self._rng = landscape.side, rng
        self._xy = xy = rng.random((size, 2))
        patchy = smooth_surface(xy, _PATCH, rng)
        self.environment = patchy if landscape.surface == "patchy" else _standardised(xy[:, 0])
        columns = {"x": xy[:, 0], "y": xy[:, 1], "environment": self.environment}
        for number in range(1, _DECOYS + 1):
            columns[f"decoy_{number}"] = smooth_surface(xy, _DECOY_PATCH, rng)
        self.places = pd.DataFrame(columns).to_records(index=False)

        within_reach = size * np.pi * (_FARTHEST_PARENT * landscape.dispersal) ** 2
        distances, self._neighbours = KDTree(xy).query(xy, int(np.clip(within_reach, 2, size)))
        self._kernel = np.exp(-((distances / landscape.dispersal) ** 2) / 2)

    def parents(self, fitness: Array) -> tuple[Index, Index]:
        """Draw two different parents for each site, by nearness and fitness."""
        weights, sites = self._kernel * fitness[self._neighbours], np.arange(len(fitness))
        # The two earliest of exponential clocks are a weighted draw without replacement.
        clocks = self._rng.exponential(size=weights.shape) / weights.clip(1e-300)
        first, second = np.argpartition(clocks, 1, axis=1)[:, :2].T
        return self._neighbours[sites, first], self._neighbours[sites, second]

    def kept_in_cells(self, count: int) -> Index:
        """Return the (cells, count) sites that are sampled, up each column from the bottom left."""
        column, row = (self._xy * self._side).astype(int).T
        cells = [np.flatnonzero(column * self._side + row == cell) for cell in range(self._side**2)]
        if (least := min(map(len, cells))) < count:
            raise InputError(f"a cell has only {least} individuals; lower 'kept' or 'side'")
        return np.array([sites[:count] for sites in cells])


def smooth_surface(xy: Array, patch: float, rng: np.random.Generator) -> Array:
    """Return a Gaussian random field at these points, as a sum of waves, with variance 1."""
    waves = rng.normal(0, 1 / patch, (2, _WAVES))
    return _standardised(np.cos(xy @ waves + rng.uniform(0, 2 * np.pi, _WAVES)).sum(axis=1))


def _standardised(values: Array) -> Array:
    return np.asarray((values - values.mean()) / values.std())
