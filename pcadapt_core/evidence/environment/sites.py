"""The units that are compared: samples of one population that share an environment."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from pcadapt_core.common.arrays import Index, Matrix
from pcadapt_core.common.messages import InputError, counted
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.tables import VARIABLE
from pcadapt_core.model.interface import Model
from pcadapt_core.stats.clusters import k_means


@dataclass(frozen=True)
class Tuning:
    least_sites: int = tuned(4, "with fewer, to follow a variable is no more than to differ")
    most_sites: int = tuned(100, "with more, samples that are alike are pooled")
    pooled: int = tuned(6, "about so many to a site, or more")
    factors: int = tuned(2, "they are alike in their variables, and in so many factors")
    factor_weight: float = tuned(0.35, "each of which has this weight, against 1 for all variables")


@dataclass(frozen=True)
class Sites:
    """Each kept sample's site, and each site's name, `places` and mean `variables`, or NaN."""

    codes: Index
    names: list[str]
    places: pd.DataFrame
    variables: pd.DataFrame
    are_pooled: bool

    @classmethod
    def of(cls, model: Model) -> Self:
        samples, names = model.fit_chunk.data.samples, model.genome.data.source["environment"]
        variables = samples[[VARIABLE + name for name in names]].set_axis(list(names), axis=1)
        homes = model.groups.codes if model.groups else np.zeros(len(samples))
        if not model.genome.data.has_individuals:
            homes = np.arange(len(samples))
        keys = pd.DataFrame(np.column_stack([homes, variables]))
        codes = np.asarray(keys.groupby(list(keys), dropna=False, sort=False).ngroup(), np.intp)
        if (count := codes.max() + 1) < Tuning.least_sites:
            raise InputError(
                f"the samples make only {counted(count, 'site')}, and a test of the environment "
                f"needs {Tuning.least_sites}. Give each place a population of its own with --pops, "
                "or leave --env out: the differences are tested without it"
            )
        if are_pooled := count > Tuning.most_sites:
            codes = _pooled(variables, model.factors[model.fitted.kept])
        places = samples.reindex(columns=["longitude", "latitude"]).groupby(codes).median()
        return cls(
            codes, _names(samples, codes), places, variables.groupby(codes).mean(), are_pooled
        )


def standardised(variables: pd.DataFrame) -> Matrix:
    """An unknown value counts as the mean."""
    return ((variables - variables.mean()) / variables.std(ddof=0)).fillna(0).to_numpy()


def _pooled(variables: pd.DataFrame, factors: Matrix) -> Index:
    points = np.column_stack(
        [
            standardised(variables) / np.sqrt(variables.shape[1]),
            Tuning.factor_weight * factors[:, : Tuning.factors],
        ]
    )
    return pd.factorize(k_means(points, min(len(points) // Tuning.pooled, Tuning.most_sites)))[0]


def _names(samples: pd.DataFrame, codes: Index) -> list[str]:
    """A site has the name of its one sample or of its own population, or else a number."""
    by_site = samples.groupby(codes)
    for column in samples.columns.intersection(["population", "id"])[::-1]:
        names = by_site[column].first()
        if (by_site[column].nunique() == 1).all() and names.is_unique:
            return names.astype(str).tolist()
    return [f"site_{number}" for number in range(1, by_site.ngroups + 1)]
