"""The groups that the user gave: populations, or else sampling sites."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Matrix
from pcadapt_core.common.tuning import tuned

_ROUNDING = 1e-6


@dataclass(frozen=True)
class Tuning:
    least_mean_size: int = tuned(
        3, "groups with fewer individuals on average tell no more than their individuals do"
    )


@dataclass(frozen=True)
class Groups:
    """Each individual's group, numbered from 0, and the groups' names."""

    codes: NDArray[np.intp]
    names: list[str]

    @property
    def sizes(self) -> NDArray[np.intp]:
        return np.bincount(self.codes)

    @property
    def basis(self) -> Matrix:
        """Orthonormal (individuals, groups) indicators."""
        return np.eye(len(self.names))[self.codes] / np.sqrt(self.sizes)

    @cached_property
    def contrasts(self) -> Matrix:
        """Each group is weighted by its precision; the contrasts are orthogonal to the mean."""
        return weighted_contrasts(self.sizes)

    def means(self, values: Matrix) -> Matrix:
        """Average (individuals, columns) values in each group."""
        return self.basis.T @ values / np.sqrt(self.sizes)[:, None]

    def explained(self, vectors: Matrix) -> NDArray[np.float64]:
        """Return the adjusted R^2 on the groups of each centred, unit column."""
        n, unexplained = len(self.codes), 1 - ((self.basis.T @ vectors) ** 2).sum(axis=0)
        return np.maximum(1 - unexplained * (n - 1) / (n - len(self.names)), 0)


def given_groups(samples: pd.DataFrame) -> Groups | None:
    """Return two or more groups that hold everybody, if the sample table has them."""
    for columns in (["population"], ["longitude", "latitude"]):
        table = samples.reindex(columns=columns)
        if table.notna().all(axis=None):
            codes, names = pd.factorize(table.astype(str).agg(" ".join, axis=1))
            if 1 < len(names) <= len(codes) / Tuning.least_mean_size:
                return Groups(codes, list(names))
    return None


def structure_basis(U: Matrix, groups: Groups | None) -> Matrix:
    """Return an orthonormal basis for the components and the groups together."""
    if groups is None:
        return U
    left, values, _ = np.linalg.svd(np.hstack([U, groups.basis]), full_matrices=False)
    return left[:, values > _ROUNDING]


def weighted_contrasts(sizes: NDArray[np.number]) -> NDArray[np.float64]:
    """Return (groups - 1, groups) contrasts in which groups of these sizes have a white noise."""
    roots = np.sqrt(sizes.astype(float))
    return np.linalg.svd(roots[None])[2][1:] * roots
