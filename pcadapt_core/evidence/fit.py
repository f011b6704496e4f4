"""What a method hands over to make a result."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Array, Mask


@dataclass(frozen=True)
class Fit:
    """`columns` and `untested` are for a method that has no evidence, and so no `ScoreTable`.

    `columns` has those that it declares, each with one value per row of `SnpData.tested`.
    `untested` maps a status to the mask of those rows that the method could not score after all.
    """

    columns: dict[str, NDArray[Any]]
    factors: Array | None = None
    estimates: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    untested: dict[str, Mask] = field(default_factory=dict)
    k_curve: pd.DataFrame | None = None
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
