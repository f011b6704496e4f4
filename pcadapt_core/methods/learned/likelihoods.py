"""The loadings of both views, fitted from genotype likelihoods.

Each is what known genotypes would give, but for its noise. That is worked out from the reads of
each SNP, and evened out. With certain genotypes, nothing differs from the scan of hard calls.
"""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.data.interface import block_slices
from pcadapt_core.data.likelihoods.likelihoods import Likelihoods
from pcadapt_core.data.matrix import Matrix
from pcadapt_core.methods.learned.groups import Groups
from pcadapt_core.methods.stabilized.loadings import COMMON, angle_loadings
from pcadapt_core.stats.angles import AngleEqualiser, Angles
from pcadapt_core.stats.axes import Axes
from pcadapt_core.stats.equalising import Equaliser, FullNoise

Index = NDArray[np.intp]

_SAMPLED_SNPS = 20_000
# A SNP with this many times the usual noise on a component has lost it, and shapes no law.
_LOST = 10


def component_loadings(axes: Axes) -> tuple[Matrix, NDArray[np.float64]]:
    """Return the (K, SNPs) loadings, and 1 for the SNPs that say next to nothing of one of them."""
    data, matrix, K = _likelihoods(axes), axes.matrix, axes.structure.K
    everybody = np.arange(data.n_samples)

    def fitted(columns: Index) -> tuple[NDArray[np.floating], FullNoise]:
        line, covariances = data.regress(matrix.rows[columns], everybody, axes.U, matrix.workers)
        flipped = matrix.flipped[columns]
        line[:, flipped] *= -1
        line[0, flipped] += data.ploidy
        # On the scale of arcsin(2 p - 1), a known genotype has the variance 1/2.
        return angle_loadings(line, axes), FullNoise(covariances[1:, 1:] / 2)

    sample, noise = fitted(_sample(axes))
    equaliser, usual = Equaliser.fit(sample, noise), noise.usual().diagonal()
    loadings, lost = np.empty((K, matrix.n_columns)), np.empty(matrix.n_columns)
    for block in block_slices(matrix.n_columns, 4 * (K + 1) ** 2):
        x, noise = fitted(np.arange(block.start, block.stop))
        loadings[:, block] = equaliser.equalised(x, noise)
        lost[block] = (noise.diagonals() > _LOST * usual[:, None]).any(axis=0)
    return loadings, lost


def group_loadings(axes: Axes, groups: Groups, contrasts: Matrix) -> Matrix:
    """Return the `contrasts` between the groups' frequencies, each fitted by itself."""
    data, matrix = _likelihoods(axes), axes.matrix

    def angles(columns: Index) -> Angles:
        frequency, size = data.regress_groups(matrix.rows[columns], groups.codes, matrix.workers)
        minor = np.where(matrix.flipped[columns], 1 - frequency, frequency)
        return Angles.of(minor, size, data.ploidy * groups.sizes, np.zeros(len(size), np.float32))

    equaliser = AngleEqualiser.fit(angles(_sample(axes)))
    loadings = np.empty((len(contrasts), matrix.n_columns))
    for block in block_slices(matrix.n_columns, 16 * len(groups.names)):
        columns = np.arange(block.start, block.stop)
        loadings[:, block] = equaliser.contrasted(angles(columns), contrasts)
    return loadings


def _sample(axes: Axes) -> Index:
    """Return common SNPs, evenly spread."""
    common = np.flatnonzero(axes.matrix.frequencies >= COMMON)
    return common[:: -(-len(common) // _SAMPLED_SNPS)]


def _likelihoods(axes: Axes) -> Likelihoods:
    assert isinstance(axes.data, Likelihoods)
    return axes.data
