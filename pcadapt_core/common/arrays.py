"""The names of the usual kinds of array, and two ways to choose from one."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Matrix = NDArray[np.float64]
Floats = NDArray[np.float32]
Bytes = NDArray[np.uint8]
Index = NDArray[np.intp]
Mask = NDArray[np.bool_]
Rows = NDArray[np.intp]
"""Records, by their number from 0. An `Index` counts anything else."""


def evenly(values: NDArray[Any], most: int) -> NDArray[Any]:
    """Return at most so many of the `values`, at equal steps from the first."""
    return values[:: max(-(-len(values) // most), 1)]


def lowest(values: NDArray[Any], count: int) -> Index:
    """Equal to `np.argsort(values, kind="stable")[:count]`, without sorting the rest."""
    few = np.arange(len(values))
    if count < len(values):
        few = np.flatnonzero(~(values > np.partition(values, count)[count]))
    return few[np.argsort(values[few], kind="stable")[:count]]
