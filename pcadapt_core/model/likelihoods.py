"""The model of individuals with genotype likelihoods.

Loadings are what known genotypes would give, but for their noise. That is worked out from the reads
of each SNP, and evened out. With certain genotypes, nothing differs from the model of hard calls.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Array, Floats, Index, Matrix, evenly
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.interface import SnpData, block_slices
from pcadapt_core.data.likelihoods.likelihoods import Likelihoods
from pcadapt_core.model.groups import Groups
from pcadapt_core.model.individuals import IndividualModel
from pcadapt_core.model.interface import Chunk
from pcadapt_core.stats.arcsine import ArcsineEqualiser, Arcsines
from pcadapt_core.stats.axes import Axes
from pcadapt_core.stats.constants import COMMON_MAF
from pcadapt_core.stats.sampling_noise import Equaliser, FullNoise
from pcadapt_core.stats.stabilised_loadings import arcsine_loadings


@dataclass(frozen=True)
class Tuning:
    most_snps: int = tuned(20_000, "the most SNPs on which the usual noise of reads is measured")
    lost: int = tuned(10, "a SNP with so many times that noise on a component shapes no null")


class LikelihoodModel(IndividualModel):
    def project(self, data: SnpData, workers: Workers) -> Chunk:
        measured = _likelihoods(data).measured_on(_likelihoods(self.fit_chunk.data))
        return super().project(measured, workers)

    def _component_loadings(self, axes: Axes) -> tuple[Matrix, Array]:
        """The loss is 1 for the SNPs that say next to nothing of one of the components."""
        (equaliser, usual), (K, n_snps) = self._of_components, axes.t.shape
        loadings, lost = np.empty((K, n_snps)), np.empty(n_snps)
        for block in block_slices(n_snps, 4 * (K + 1) ** 2):
            x, noise = _regressed(axes, np.arange(block.start, block.stop))
            loadings[:, block] = equaliser.equalised(x, noise)
            lost[block] = (noise.diagonals() > Tuning.lost * usual[:, None]).any(axis=0)
        return loadings, lost

    def _group_loadings(self, axes: Axes, groups: Groups) -> Matrix:
        loadings = np.empty((len(groups.contrasts), axes.matrix.n_columns))
        for block in block_slices(axes.matrix.n_columns, 16 * len(groups.names)):
            arcsines = _by_group(axes, groups, np.arange(block.start, block.stop))
            loadings[:, block] = self._of_groups.contrasted(arcsines, groups.contrasts)
        return loadings

    @cached_property
    def _of_components(self) -> tuple[Equaliser, Array]:
        x, noise = _regressed(self.axes, self._common_snps())
        return Equaliser.fit(x, noise), noise.usual().diagonal()

    @cached_property
    def _of_groups(self) -> ArcsineEqualiser:
        assert self.groups is not None
        return ArcsineEqualiser.fit(_by_group(self.axes, self.groups, self._common_snps()))

    def _common_snps(self) -> Index:
        common = np.flatnonzero(self.fit_chunk.maf >= COMMON_MAF)
        return evenly(common, Tuning.most_snps)


def _regressed(axes: Axes, snps: Index) -> tuple[Floats, FullNoise]:
    """Fit the minor allele's dosages on the components, by maximum likelihood."""
    data, matrix = _likelihoods(axes.data), axes.matrix
    everybody, flipped = np.arange(data.n_samples), matrix.flipped[snps]
    line, covariances = data.regress(matrix.rows[snps], everybody, axes.U, matrix.workers)
    line[:, flipped] *= -1
    line[0, flipped] += data.ploidy
    # On the scale of arcsin(2 p - 1), a known genotype has the variance 1/2.
    return arcsine_loadings(line, axes), FullNoise(covariances[1:, 1:] / 2)


def _by_group(axes: Axes, groups: Groups, snps: Index) -> Arcsines:
    """Fit each group's frequency by itself."""
    data, matrix = _likelihoods(axes.data), axes.matrix
    frequency, size = data.regress_groups(matrix.rows[snps], groups.codes, matrix.workers)
    minor = np.where(matrix.flipped[snps], 1 - frequency, frequency)
    return Arcsines.of(minor, size, data.ploidy * groups.sizes, np.zeros(len(size), np.float32))


def _likelihoods(data: SnpData) -> Likelihoods:
    assert isinstance(data, Likelihoods)
    return data
