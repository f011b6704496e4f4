"""The recombination map, which all chromosomes share."""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.study.simulate.model import Genome

# Around centromeres, crossovers are typically ten to a hundred times rarer than on the arms.
_COLD = 0.05


def rates(genome: Genome) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return the edges of the map's stretches, in bases, and the Morgans per base of each."""
    warm = genome.cm_per_mb * 1e-8
    if genome.cold_share == 0:
        return np.array([0.0, genome.length]), np.array([warm])
    arm = (1 - genome.cold_share) / 2
    edges = np.round(genome.length * np.array([0, arm, 1 - arm, 1]))
    return edges, np.array([warm, _COLD * warm, warm])


def morgans(genome: Genome, positions: NDArray[np.int64]) -> NDArray[np.float64]:
    """Return each position's distance on the map from the start of its chromosome."""
    edges, per_base = rates(genome)
    at_edges = np.concatenate([[0], np.cumsum(np.diff(edges) * per_base)])
    return np.interp(positions, edges, at_edges)
