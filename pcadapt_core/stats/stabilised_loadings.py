"""Loadings on a scale on which drift has a constant variance.

Drift moves a frequency p with a variance proportional to p (1 - p), but arcsin(sqrt(p)) with a
constant one. So each SNP's individual allele frequencies are fitted on the components, put on that
scale, and projected again. Neutral SNPs then share one normal distribution:

    p_i = (mean + U_i t) / ploidy,  loadings = U^T arcsin(2 p - 1)
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Floats
from pcadapt_core.common.tuning import tuned
from pcadapt_core.stats.axes import Axes

_CACHED_VALUES = 1 << 15


@dataclass(frozen=True)
class Tuning:
    more_lost: float = tuned(
        0.3,
        "a SNP shapes no null if missing calls cost it this much more information",
    )
    best_called: float = tuned(0.1, "than those of the SNP at this quantile do")
    least_signal: float = tuned(
        0.01, "the least variance beyond noise that the prior of a slope allows a component"
    )


def well_called(lost: NDArray[np.float64]) -> NDArray[np.bool_]:
    return lost <= np.quantile(lost, Tuning.best_called) + Tuning.more_lost


def stabilised_loadings(axes: Axes) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return the (K, SNPs) loadings, and the information that each SNP has lost."""
    coefs = np.empty((len(axes.t) + 1, axes.matrix.n_columns), np.float32)
    lost = _fit_dosages(axes, coefs)
    return arcsine_loadings(coefs, axes).astype(float), lost


def arcsine_loadings(fitted: Floats, axes: Axes) -> Floats:
    """Return the loadings of SNPs, from their (K + 1, SNPs) mean dosages and slopes."""
    # These fit 2 p - 1, since arcsin(2 p - 1) is 2 arcsin(sqrt(p)) less a constant.
    coefs = np.multiply(fitted, 2 / axes.data.ploidy, dtype=np.float32)
    coefs[0] -= 1
    U = np.ascontiguousarray(axes.U, np.float32)
    if not axes.data.is_small:
        from pcadapt_core.stats.angle_kernel import project_angles

        return project_angles(U, coefs, axes.matrix.workers)
    loadings, size = np.empty_like(coefs[1:]), _CACHED_VALUES // len(U) + 1
    for first in range(0, coefs.shape[1], size):
        snps = slice(first, first + size)
        loadings[:, snps] = U.T @ _arcsin((coefs[0, snps] + U @ coefs[1:, snps]).clip(-1, 1))
    return loadings


def _arcsin(x: Floats) -> Floats:
    """The kernel's approximation, so that small and large data get the same statistic."""
    a = np.abs(x)
    arccos = np.sqrt(1 - a) * (1.5707288 - a * (0.2121144 - a * (0.0742610 - a * 0.0187293)))
    return np.copysign(math.pi / 2 - arccos, x)


def _fit_dosages(axes: Axes, coefs: Floats) -> NDArray[np.float64]:
    """Write each SNP's mean dosage and its K slopes, fitted on the called individuals.

    With missing calls the slopes are posterior means, rescaled to equal least squares on complete
    data. A SNP thus varies less the less is known, even if a whole population is uncalled.
    With u a row of U, s the sum of u over the missing calls, and L = diag(1 / signal):

        M = sum over missing calls of u u^T + s s^T / called,  slopes = (I + L) (I + L - M)^-1 t

    `coefs` is (K + 1, SNPs). Returns |M|, the information lost: 1 if a direction is lost whole.
    """
    coefs[0], coefs[1:] = axes.matrix.means, axes.t
    ridge, lost = 1 / np.maximum(axes.signal, Tuning.least_signal), np.zeros(coefs.shape[1])
    for snps, sums, products in axes.gaps():
        offsets = sums / axes.matrix.called[snps, None]
        products += sums[:, :, None] * offsets[:, None, :]
        precision, lost[snps] = np.diag(1 + ridge) - products, np.linalg.norm(products, axis=(1, 2))
        slopes = np.linalg.solve(precision, axes.t[:, snps].T[..., None])[..., 0] * (1 + ridge)
        coefs[0, snps] += (offsets * slopes).sum(axis=1)
        coefs[1:, snps] = slopes.T
    return lost
