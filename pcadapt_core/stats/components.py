"""The K principal components that a scan starts from, with K given or chosen from the data."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Matrix
from pcadapt_core.common.messages import InputError, in_words, listing
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.matrix import CentredMatrix
from pcadapt_core.stats.pca import Lanczos
from pcadapt_core.stats.tracy_widom import goes_on, noise_curve

NO_STRUCTURE = (
    "No population structure was found: no factor stands out from noise or from a few relatives. "
    "Outliers from this scan are not evidence of local adaptation."
)


@dataclass(frozen=True)
class Tuning:
    most_K: int = tuned(10, "the largest K that is chosen from the data")
    samples_per_factor: int = tuned(
        8,
        "individuals for each factor that is chosen: a factor of a few has heavy tails",
    )
    least_carriers: int = tuned(5, "a factor that fewer effective individuals make is narrow")
    carrier_share: float = tuned(
        0.1, "an individual with this share of a narrow factor is one of those that make it"
    )
    least_snps: int = tuned(20, "with fewer SNPs, structure cannot be told from noise")
    rough_residual: float = tuned(
        0.02,
        "the relative residual of the eigenvalues that are tested; their error is near its square",
    )


@dataclass(frozen=True)
class Structure:
    """Eigenvalues and unit eigenvectors of Y Y^T, and the curve behind K if it was chosen.

    `real` is the number of components that stand out from noise, and `narrow` lists those of them,
    from 0, that a few individuals make.
    """

    values: NDArray[np.float64]
    vectors: Matrix
    warnings: list[str]
    curve: pd.DataFrame | None
    real: int
    narrow: NDArray[np.intp]

    @property
    def K(self) -> int:
        return len(self.values)

    @property
    def far_outliers(self) -> NDArray[np.bool_]:
        """The few individuals that make a real component by themselves."""
        return (self.vectors[:, self.narrow] ** 2).max(axis=1, initial=0) > Tuning.carrier_share


def find_structure(
    matrix: CentredMatrix,
    K: int | Literal["auto"],
    ids: pd.Series,
    rng: np.random.Generator,
    *,
    tolerance: float,
    most_auto: int = Tuning.most_K,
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
    count = min(Tuning.most_K + 1, largest) if K == "auto" else K
    curve = noise_curve(matrix, *lanczos.leading(count, Tuning.rough_residual), rng)
    # A component is structure if a smaller one is: equal eigenvalues mask all but the last of them.
    passed = curve["K"][curve["eigenvalue"] > curve["noise_threshold"]]
    real = int(passed.max()) if len(passed) else 0
    most = min(Tuning.most_K, most_auto, matrix.n_samples // Tuning.samples_per_factor)
    used = max(1, min(real, most)) if K == "auto" else K
    values, vectors = lanczos.leading(used, tolerance)
    chosen = curve.assign(chosen=curve["K"] == used) if K == "auto" else None
    narrow = np.flatnonzero(1 / (vectors[:, :real] ** 4).sum(axis=0) < Tuning.least_carriers)
    warnings = _warnings(real, used) + _few_carriers(vectors, narrow, ids)
    if K != "auto" and real == used < largest and goes_on(matrix, *lanczos.so_far(used + 1)):
        warnings.append(
            f"Structure goes on beyond K = {used}. Outliers on the further factors will be missed; "
            "raise K, or use -K auto."
        )
    if matrix.n_snps < Tuning.least_snps:
        warnings = [
            f"Too few SNPs ({matrix.n_snps}) to tell structure from noise, or outliers from the "
            "rest. Outliers from this scan are not evidence of local adaptation."
        ]
    return Structure(values, oriented(vectors), warnings, chosen, min(real, used), narrow)


def oriented(vectors: Matrix) -> Matrix:
    """Fix the arbitrary signs: each column's longer tail points up."""
    return vectors * np.copysign(1, (vectors**3).sum(axis=0))


def _few_carriers(vectors: Matrix, narrow: NDArray[np.intp], ids: pd.Series) -> list[str]:
    """Lowering K drops the last factors, so it helps only if those are the narrow ones."""
    if len(narrow) == 0:
        return []
    carriers = ids[(vectors[:, narrow] ** 2).max(axis=1) > Tuning.carrier_share]
    advice = "Leave them out with --remove, as pcadapt find does"
    if narrow[0] > 0 and narrow[0] + len(narrow) == vectors.shape[1]:
        advice += f", or lower K to {narrow[0]}"
    return [
        f"Fewer than {Tuning.least_carriers} individuals make factor {in_words(narrow + 1)}: "
        f"{listing(carriers, 12)}. Their private alleles will look like outliers. {advice}."
    ]


def _warnings(real: int, used: int) -> list[str]:
    if real == 0:
        return [NO_STRUCTURE]
    if real < used:
        spare = f"Factor {used} is" if used == real + 1 else f"Factors {real + 1} to {used} are"
        return [f"{spare} no more than noise or a few relatives. Consider K = {real}, or -K auto."]
    if real > used:
        return [
            f"Structure goes on beyond K = {used}, the most that is chosen automatically. A larger "
            "-K may find outliers on the further factors; a smaller one would lose some."
        ]
    return []
