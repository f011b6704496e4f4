"""Which principal components stand out from noise.

The test is that of Patterson, Price & Reich (2006): an eigenvalue is set against the Tracy-Widom
distribution, for an effective number of SNPs that is read from the spread of the smaller
eigenvalues. That allows for linkage and for uneven heterozygosity.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import gammaincc, gammainccinv

from pcadapt_core.common.arrays import Matrix
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.matrix import CentredMatrix
from pcadapt_core.stats.pca import gram_product

# The Tracy-Widom distribution as a shifted gamma (Chiani 2014, J. Multivariate Anal. 129:69).
_SHAPE, _SCALE, _SHIFT = 46.446, 0.186054, 9.84801


@dataclass(frozen=True)
class Tuning:
    level: float = tuned(0.001, "the level at which each component is tested")
    margin: float = tuned(
        1.05, "distant kinship, which any sample has, lifts the eigenvalues of noise by this factor"
    )
    twins: float = tuned(
        2.0,
        "the variance, over that of noise, of a component that two identical individuals make",
        "theory",
    )
    least_span: float = tuned(
        0.25, "a weaker component must span this share of the individuals; noise spans a third"
    )
    most_linked: int = tuned(4, "the effective number of SNPs is at least their number over this")
    snps_per_sample: int = tuned(10, "or so many for each individual, if that is less")
    probes: int = tuned(8, "random vectors that estimate the spread of the smaller eigenvalues")


def noise_curve(
    matrix: CentredMatrix, values: NDArray[np.float64], vectors: Matrix, rng: np.random.Generator
) -> pd.DataFrame:
    """Test each component against the noise that is left once it and those before it are removed.

    Returns `K`, the paper's `mse` with K factors, the `eigenvalue` and its `noise_threshold`, both
    in units of the noise variance, and the Tracy-Widom `p_value`.
    """
    n, K = vectors.shape
    left = np.maximum(matrix.sum_squares - np.cumsum(values), 1e-6 * matrix.sum_squares)
    dimensions = n - 1 - np.arange(1, K + 1)
    noise = left / dimensions
    # The spread of what follows each component: the computed eigenvalues, then the rest by probing.
    later = np.triu((values - noise[:, None]) ** 2, 1).sum(axis=1)
    rest = dimensions[-1] * (_spread(matrix, vectors, noise[-1], rng) + (noise - noise[-1]) ** 2)
    snps = dimensions**2 * noise**2 / np.maximum(later + rest, 1e-12 * noise**2)
    # Many equally strong factors would pass for linkage, and so hide each other, without a floor.
    snps = np.clip(snps, _least_snps(matrix), matrix.n_snps)

    root = np.sqrt(snps) + np.sqrt(dimensions + 1)
    centre, width = root**2 / snps, root / snps * (snps**-0.5 + (dimensions + 1) ** -0.5) ** (1 / 3)
    threshold = Tuning.margin * (
        centre + width * (gammainccinv(_SHAPE, Tuning.level) * _SCALE - _SHIFT)
    )
    statistic = (values / noise - centre) / width
    relatives = Tuning.twins * (1 + dimensions / snps / (Tuning.twins - 1))
    narrow = 1 / (vectors**4).sum(axis=0) < Tuning.least_span * n
    return pd.DataFrame(
        {
            "K": np.arange(1, K + 1),
            "mse": left / (n * matrix.n_snps),
            "eigenvalue": values / noise,
            "noise_threshold": np.where(narrow, np.maximum(threshold, relatives), threshold),
            "p_value": gammaincc(_SHAPE, np.maximum(statistic + _SHIFT, 0) / _SCALE),
        }
    )


def goes_on(matrix: CentredMatrix, values: NDArray[np.float64], vectors: Matrix) -> bool:
    """Whether the last component is plainly structure, even if three SNPs in four are linked."""
    n, K = vectors.shape
    noise = max(matrix.sum_squares - values.sum(), 1e-6 * matrix.sum_squares) / max(n - 1 - K, 1)
    edge_of_noise = (1 + np.sqrt(n / _least_snps(matrix))) ** 2
    is_broad = 1 / (vectors[:, -1] ** 4).sum() >= Tuning.least_span * n
    return bool(
        values[-1] / noise > Tuning.margin * edge_of_noise * (1 if is_broad else Tuning.twins)
    )


def _least_snps(matrix: CentredMatrix) -> float:
    return min(matrix.n_snps / Tuning.most_linked, Tuning.snps_per_sample * matrix.n_samples)


def _spread(matrix: CentredMatrix, vectors: Matrix, mean: float, rng: np.random.Generator) -> float:
    """Estimate the variance of the eigenvalues beyond `vectors` from random probes."""
    probes = rng.standard_normal((len(vectors), Tuning.probes))
    probes -= probes.mean(axis=0) + vectors @ (vectors.T @ probes)
    images = gram_product(matrix, probes)
    images -= vectors @ (vectors.T @ images)
    return float(((images - mean * probes) ** 2).sum() / (probes**2).sum())
