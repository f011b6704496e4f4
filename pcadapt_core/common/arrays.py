"""The names of the usual kinds of array, and a way to thin one."""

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
