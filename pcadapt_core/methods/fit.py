"""What a method's module hands back to `scan`."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.data.interface import SnpData
from pcadapt_core.methods.marks import Marks

Progress = Callable[[int, int], None]
"""Told the units of work that are done, and their total."""


@dataclass(frozen=True)
class BlockScores:
    """A value for each tested SNP of a block."""

    neg_log10_p: NDArray[np.float64]
    factor: NDArray[np.intp]
    has_enough_calls: NDArray[np.bool_]
    marks: Marks


class Scorer(ABC):
    """Scores further SNPs of the same individuals. `streaming.Model` describes the members."""

    @property
    @abstractmethod
    def width(self) -> int: ...

    @abstractmethod
    def score(self, block: SnpData) -> BlockScores: ...


@dataclass(frozen=True)
class Fit:
    """The outcome of one method on the tested SNPs.

    `columns` has those that the method declares, each with one value per row of `SnpData.tested`.
    `untested` maps a status to the mask of those rows that the method could not score after all.
    A column may hold text, or be a masked array. `tables` are further tables, by name.
    """

    columns: dict[str, NDArray[Any]]
    factors: NDArray[np.float64] | None = None
    estimates: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    untested: dict[str, NDArray[np.bool_]] = field(default_factory=dict)
    k_curve: pd.DataFrame | None = None
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    scorer: Scorer | None = None
