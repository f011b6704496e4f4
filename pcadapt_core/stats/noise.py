"""Which principal components stand out from noise.

The test is that of Patterson, Price & Reich (2006): an eigenvalue is set against the Tracy-Widom
law, for an effective number of SNPs that is read from the spread of the smaller eigenvalues. That
allows for linkage and for uneven heterozygosity.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import gammaincc, gammainccinv

from pcadapt_core.data.matrix import CentredMatrix, Matrix
from pcadapt_core.stats.pca import gram_product

LEVEL = 0.001
# Distant kinship, which any sample has, lifts the largest eigenvalues of noise by a few percent.
_MARGIN = 1.05
# The Tracy-Widom law as a shifted gamma law (Chiani 2014, J. Multivariate Anal. 129:69).
_SHAPE, _SCALE, _SHIFT = 46.446, 0.186054, 9.84801
# Two identical individuals give a component with twice the variance of noise; relatives give less.
_TWINS = 2.0
# A weaker component counts only if it spans this share of the individuals. Noise spans a third.
_LEAST_SPAN = 0.25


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
    snps = np.clip(snps, min(matrix.n_snps / 4, 10 * n), matrix.n_snps)

    root = np.sqrt(snps) + np.sqrt(dimensions + 1)
    centre, width = root**2 / snps, root / snps * (snps**-0.5 + (dimensions + 1) ** -0.5) ** (1 / 3)
    threshold = _MARGIN * (centre + width * (gammainccinv(_SHAPE, LEVEL) * _SCALE - _SHIFT))
    statistic = (values / noise - centre) / width
    relatives = _TWINS * (1 + dimensions / snps / (_TWINS - 1))
    narrow = 1 / (vectors**4).sum(axis=0) < _LEAST_SPAN * n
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
    edge_of_noise = (1 + np.sqrt(n / min(matrix.n_snps / 4, 10 * n))) ** 2
    is_broad = 1 / (vectors[:, -1] ** 4).sum() >= _LEAST_SPAN * n
    return bool(values[-1] / noise > _MARGIN * edge_of_noise * (1 if is_broad else _TWINS))


def _spread(matrix: CentredMatrix, vectors: Matrix, mean: float, rng: np.random.Generator) -> float:
    """Estimate the variance of the eigenvalues beyond `vectors` from random probes."""
    probes = rng.standard_normal((len(vectors), 8))
    probes -= probes.mean(axis=0) + vectors @ (vectors.T @ probes)
    images = gram_product(matrix, probes)
    images -= vectors @ (vectors.T @ images)
    return float(((images - mean * probes) ** 2).sum() / (probes**2).sum())
