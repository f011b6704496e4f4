"""Clusters of points."""

import numpy as np
from numpy.typing import NDArray

_ROUNDS = 20


def k_means(points: NDArray[np.float64], count: int) -> NDArray[np.intp]:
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
