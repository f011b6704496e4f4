"""The compiled form of `stabilised_loadings.arcsine_loadings`, for data that are not small."""

from pcadapt_core._native.functions import arcsin, maximum, minimum
from pcadapt_core._native.jit import compiled
from pcadapt_core._native.vector import LANES, aligned_zeros, load, store
from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Floats


def project_angles(U: Floats, coefs: Floats, workers: Workers) -> Floats:
    """Return U^T arcsin(coefs[0] + U coefs[1:]), with the argument kept within -1 and 1."""
    K, n_snps = len(coefs) - 1, coefs.shape[1]
    n_vectors = -(-n_snps // LANES)
    padded, out = aligned_zeros(K + 1, n_vectors * LANES), aligned_zeros(K, n_vectors * LANES)
    padded[:, :n_snps] = coefs
    workers.run(_project, n_vectors, n_snps * len(U), U, padded, out)
    return out[:, :n_snps]


@compiled
def _project(start: int, stop: int, U: Floats, coefs: Floats, out: Floats) -> None:
    (n, K), width = U.shape, coefs.shape[1]
    for at in range(start * LANES, stop * LANES, LANES):
        for i in range(n):
            fitted = load(coefs, at)
            for k in range(K):
                fitted += U[i, k] * load(coefs, (k + 1) * width + at)
            angle = arcsin(minimum(maximum(fitted, -1), 1))
            for k in range(K):
                store(out, k * width + at, load(out, k * width + at) + U[i, k] * angle)
