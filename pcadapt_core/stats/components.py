"""The K principal components that a scan starts from, with K given or chosen from the data."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.errors import InputError
from pcadapt_core.data.matrix import CentredMatrix, Matrix
from pcadapt_core.stats.noise import noise_curve
from pcadapt_core.stats.pca import Lanczos

MOST_AUTO_K = 10
# A factor of a few individuals has loadings with heavy tails, which methods take for outliers.
_SAMPLES_PER_AUTO_FACTOR, _LEAST_CARRIERS = 8, 5
# The test of the last of MOST_AUTO_K components needs as many again that are only noise.
_LEAST_SNPS = 2 * MOST_AUTO_K
# Enough to place an eigenvalue, whose error is of the order of the squared residual.
_ROUGH = 2e-2


@dataclass(frozen=True)
class Structure:
    """Eigenvalues and unit eigenvectors of Y Y^T, and the curve behind K if it was chosen."""

    values: NDArray[np.float64]
    vectors: Matrix
    warnings: list[str]
    curve: pd.DataFrame | None

    @property
    def K(self) -> int:
        return len(self.values)


def find_structure(
    matrix: CentredMatrix, K: int | Literal["auto"], rng: np.random.Generator, *, tolerance: float
) -> Structure:
    """Compute the components, and warn about any that are no more than noise."""
    largest = min(matrix.n_samples - 2, matrix.n_snps - 1)
    if (1 if K == "auto" else K) > largest:
        limit = f"K can be at most {largest}" if largest > 0 else "no factor can be fitted"
        raise InputError(
            f"with {matrix.n_samples} individuals and {matrix.n_snps} usable SNPs {limit}: "
            "K factors need K + 2 individuals and K + 1 SNPs"
        )
    lanczos = Lanczos(matrix, rng)
    count = min(MOST_AUTO_K + 1, largest) if K == "auto" else K
    curve = noise_curve(matrix, *lanczos.leading(count, _ROUGH), rng)
    # A component is structure if a smaller one is: equal eigenvalues mask all but the last of them.
    passed = curve["K"][curve["eigenvalue"] > curve["noise_threshold"]]
    real = int(passed.max()) if len(passed) else 0
    most = min(MOST_AUTO_K, matrix.n_samples // _SAMPLES_PER_AUTO_FACTOR)
    used = max(1, min(real, most)) if K == "auto" else K
    values, vectors = lanczos.leading(used, tolerance)
    chosen = curve.assign(chosen=curve["K"] == used) if K == "auto" else None
    warnings = _warnings(real, used) + _few_carriers(vectors[:, :real])
    if matrix.n_snps < _LEAST_SNPS:
        warnings = [
            f"Too few SNPs ({matrix.n_snps}) to tell structure from noise, or outliers from the "
            "rest. Outliers from this scan are not evidence of local adaptation."
        ]
    return Structure(values, oriented(vectors), warnings, chosen)


def oriented(vectors: Matrix) -> Matrix:
    """Fix the arbitrary signs: each column's longer tail points up."""
    return vectors * np.copysign(1, (vectors**3).sum(axis=0))


def _few_carriers(vectors: Matrix) -> list[str]:
    narrow = np.flatnonzero(1 / (vectors**4).sum(axis=0) < _LEAST_CARRIERS) + 1
    if len(narrow) == 0:
        return []
    return [
        f"Fewer than {_LEAST_CARRIERS} individuals make factor {' and '.join(map(str, narrow))}. "
        "Their private alleles will look like outliers; lower K, or check those individuals."
    ]


def _warnings(real: int, used: int) -> list[str]:
    if real == 0:
        return [
            "No population structure was found: no factor stands out from noise or from a few "
            "relatives. Outliers from this scan are not evidence of local adaptation."
        ]
    if real < used:
        spare = f"Factor {used} is" if used == real + 1 else f"Factors {real + 1} to {used} are"
        return [f"{spare} no more than noise or a few relatives. Consider K = {real}, or -K auto."]
    if real > used:
        return [
            f"Structure goes on beyond K = {used}, the most that is chosen automatically. Look at "
            "the factors and set K to the number that matter to your question."
        ]
    return []
