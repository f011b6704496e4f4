"""Nested groups of individuals or populations, as a tree of their resemblance gives them."""

import numpy as np
from numpy.typing import NDArray
from scipy.cluster.hierarchy import ward

_MOST_POINTS = 2000


def clade_sums(
    points: NDArray[np.float64], values: NDArray[np.float64], count: int
) -> NDArray[np.float64]:
    """Sum the rows of `values` under each branch of the `count` deepest splits of Ward's tree."""
    step = -(-len(points) // _MOST_POINTS)
    sums = list(values[::step])
    joined = ward(points[::step])[:, :2].astype(int)
    for left, right in joined:
        sums.append(sums[left] + sums[right])
    return np.array([sums[branch] for branch in joined[-count:].ravel()])
