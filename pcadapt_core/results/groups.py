"""The groups whose allele frequencies are reported: populations, or something in their place."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_MOST_POPULATIONS, _MOST_SITES, _AREAS = 1000, 200, 60
_ROUNDS = 20


def reported_groups(individuals: pd.DataFrame) -> tuple["pd.Series[str]", bool]:
    """Return the group of each row of `ScanResult.factors`, and whether those are the user's own.

    Without populations they are the sampling sites, or areas if the sites are many. Without
    coordinates they are K + 1 clusters on the factors.
    """
    if "population" in individuals and 0 < individuals["population"].nunique() <= _MOST_POPULATIONS:
        return individuals["population"].astype("string"), True
    places = individuals.reindex(columns=["longitude", "latitude"]).dropna()
    n_sites = len(places.drop_duplicates())
    if n_sites > _MOST_SITES:
        return _named("area", _clusters(places.to_numpy(float), _AREAS), places.index), False
    if n_sites > 1:
        codes = places.groupby(["longitude", "latitude"], sort=False).ngroup().to_numpy()
        return _named("site", codes, places.index), False
    factors = individuals.filter(regex=r"^factor_\d+$").dropna()
    return _named(
        "cluster", _clusters(factors.to_numpy(), factors.shape[1] + 1), factors.index
    ), False


def _named(noun: str, codes: NDArray[np.integer], index: pd.Index) -> "pd.Series[str]":
    return pd.Series([f"{noun}_{code + 1}" for code in pd.factorize(codes)[0]], index, "string")


def _clusters(points: NDArray[np.float64], count: int) -> NDArray[np.intp]:
    """Run k-means from points that lie far apart, so that it needs no random numbers."""
    centres = [points[((points - points.mean(axis=0)) ** 2).sum(axis=1).argmax()]]
    to_nearest = np.full(len(points), np.inf)
    while len(centres) < count:
        to_nearest = np.minimum(to_nearest, ((points - centres[-1]) ** 2).sum(axis=1))
        centres.append(points[to_nearest.argmax()])
    for _ in range(_ROUNDS):
        distances = [((points - centre) ** 2).sum(axis=1) for centre in centres]
        nearest = np.argmin(distances, axis=0)
        centres = [points[nearest == cluster].mean(axis=0) for cluster in np.unique(nearest)]
    return nearest
