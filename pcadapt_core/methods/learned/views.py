"""Two views of a SNP on the arcsine scale: by principal components, and by the user's groups."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.data.matrix import Matrix
from pcadapt_core.methods.learned.groups import Groups
from pcadapt_core.methods.learned.likelihoods import component_loadings, group_loadings
from pcadapt_core.methods.stabilized.loadings import stabilised_loadings
from pcadapt_core.stats.axes import Axes
from pcadapt_core.stats.clades import clade_sums


@dataclass(frozen=True)
class View:
    """(dimensions, SNPs) `loadings`, and as (places, dimensions) where a sweep would move them."""

    loadings: Matrix
    places: Matrix
    clades: Matrix


def component_view(axes: Axes) -> tuple[View, NDArray[np.float64]]:
    """Also returns the information that each SNP has lost to missing calls."""
    from_reads = axes.data.kind == "likelihoods"
    loadings, lost = (component_loadings if from_reads else stabilised_loadings)(axes)
    clades = clade_sums(axes.U * np.sqrt(axes.structure.values), axes.U, axes.structure.K)
    return View(loadings, axes.U, clades), lost


def group_view(axes: Axes, groups: Groups) -> View:
    """Contrasts between the groups' frequencies."""
    contrasts, centres = groups.contrasts, groups.means(axes.U)
    if axes.data.kind == "likelihoods":
        loadings = group_loadings(axes, groups, contrasts)
    else:
        loadings = counted_loadings(axes, groups)
    alone, with_neighbours = contrasts.T, (contrasts @ centres @ centres.T).T
    places = np.vstack([with_neighbours / np.abs(with_neighbours).max(), alone])
    points = centres * np.sqrt(axes.structure.values)
    return View(loadings, places, clade_sums(points, alone, axes.structure.K))


def counted_loadings(axes: Axes, groups: Groups) -> Matrix:
    """A missing call counts as the components fit it."""
    data, matrix, sizes, centres = axes.data, axes.matrix, groups.sizes, groups.means(axes.U)
    loadings, done = np.empty((len(sizes) - 1, matrix.n_columns)), 0
    for counts in data.group_counts(matrix.rows, groups.codes):
        block = slice(done, done := done + len(counts.called))
        turned = data.ploidy * counts.called - counts.total
        minor = np.where(matrix.flipped[block, None], turned, counts.total)
        fitted = (matrix.means[block] + centres @ axes.t[:, block]).T.clip(0, data.ploidy)
        filled = minor + (sizes - counts.called) * fitted
        # Anscombe's (1948) constants keep the variance even near 0 and 1.
        angles = np.arcsin(np.sqrt((filled + 3 / 8) / (data.ploidy * sizes + 3 / 4)))
        loadings[:, block] = groups.contrasts @ angles.T
    return loadings
