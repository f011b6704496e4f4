"""The drift between pools, and each SNP's frequencies as if it had the usual depth."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.errors import InputError
from pcadapt_core.data.interface import Rows
from pcadapt_core.data.matrix import Floats, Matrix
from pcadapt_core.data.pools import Pools
from pcadapt_core.stats.angles import AngleEqualiser, Angles, weighted_contrasts
from pcadapt_core.stats.components import MOST_AUTO_K, oriented
from pcadapt_core.stats.equalising import robust_covariance

# A component is structure if it has this many times the variance that sampling can reach.
_MARGIN = 1.05
_BLOCK_VALUES = 1 << 16


@dataclass(frozen=True)
class Drift:
    """The principal components of the pools: all of them, of which the first K are the factors.

    Attributes
    ----------
    contrasts
        (components, pools) weights of the angles.
    sizes
        The number of independent alleles that each pool is usually worth.
    variances
        Of the components, in units of the noise of sampling individuals and reads.
    real
        The number of components that stand out from that noise.
    sample
        The (components, SNPs) loadings of the SNPs that it was fitted on.
    """

    pools: Pools
    equaliser: AngleEqualiser
    contrasts: Matrix
    sizes: NDArray[np.float64]
    variances: NDArray[np.float64]
    real: int
    K: int
    sample: Matrix

    @property
    def places(self) -> Matrix:
        """(pools, components) departures from the mean, for a loading of 1."""
        return (self.contrasts / self.sizes).T

    def loadings(self, rows: Rows, workers: Workers) -> Floats:
        """Return (components, SNPs) values, which have one law whatever the SNP's depths."""
        out = np.empty((len(self.contrasts), len(rows)), np.float32)
        step = max(_BLOCK_VALUES // self.pools.n_samples, 256)

        def fill(start: int, stop: int) -> None:
            for first in range(start * step, stop * step, step):
                angles = _angles(self.pools, rows[first : first + step])
                out[:, first : first + step] = self.equaliser.contrasted(angles, self.contrasts)

        workers.run(fill, -(-len(rows) // step), 4 * out.size)
        return out


def fit_drift(
    pools: Pools, rows: Rows, K: int | Literal["auto"], rng: np.random.Generator
) -> Drift:
    """Fit the common SNPs `rows`."""
    most = pools.n_samples - 1
    if K != "auto" and most < K:
        raise InputError(f"with {pools.n_samples} pools K can be at most {most}")
    if len(rows) <= 4 * most:
        raise InputError(
            f"{pools.n_samples} pools need more than {4 * most} common SNPs to estimate the drift "
            f"between them, and there are {len(rows)}"
        )
    angles = _angles(pools, rows).completed(rng)
    equaliser = AngleEqualiser.fit(angles)
    sizes = 1 / (4 * np.median(angles.variances, axis=1) + 1 / pools.chromosomes).astype(float)
    # The factor 2 makes the noise 1.
    contrasts = 2 * weighted_contrasts(sizes)
    sample = equaliser.contrasted(angles, contrasts).astype(float)
    variances, vectors = (part[..., ::-1] for part in np.linalg.eigh(robust_covariance(sample)))
    contrasts = oriented((vectors.T @ contrasts).T).T
    # A few reads are somewhat less noisy than theory says, which the smaller components show.
    noise = min(1, np.median(variances))
    real = int((variances > _MARGIN * noise * (1 + 2 * np.sqrt(most / len(rows))) ** 2).sum())
    used = min(max(real, 1), MOST_AUTO_K) if K == "auto" else K
    sample = equaliser.contrasted(angles, contrasts).astype(float)
    return Drift(pools, equaliser, contrasts, sizes, variances, real, used, sample)


def _angles(pools: Pools, rows: Rows) -> Angles:
    frequency, size, _ = (np.ascontiguousarray(part.T) for part in pools.estimates(rows))
    return Angles.of(frequency, size, pools.copies, 1 / pools.chromosomes)
