"""Checks of the arrays that users hand over."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pcadapt_core.common.errors import InputError
from pcadapt_core.data.packed import MAX_PLOIDY


def numeric_matrix(dosages: ArrayLike, ploidy: int) -> NDArray[Any]:
    """Return the (individuals, SNPs) matrix, if it is one."""
    matrix = np.asarray(dosages)
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf" or matrix.size == 0:
        raise InputError("dosages must be a numeric matrix of individuals by SNPs")
    if ploidy not in range(1, MAX_PLOIDY + 1):
        raise InputError(f"ploidy must be from 1 to {MAX_PLOIDY}, not {ploidy}")
    return matrix


def checked_block(matrix: NDArray[Any], snps: slice, ploidy: int, *, whole: bool) -> NDArray[Any]:
    """Return some columns of the matrix as (SNPs, individuals) dosages, -1 where missing."""
    given = matrix[:, snps].T
    values = np.where(np.isnan(given), -1, given) if given.dtype.kind == "f" else given
    bad = ((values < 0) & (values != -1)) | (values > ploidy)
    if whole and values.dtype.kind == "f":
        bad |= values != np.round(values)
    if bad.any():
        snp, sample = np.argwhere(bad)[0]
        raise InputError(
            f"individual {sample + 1} has the dosage {given[snp, sample]} at SNP "
            f"{snps.start + snp + 1}; expected a {'whole number' if whole else 'number'} from 0 to "
            f"{ploidy}, or -1 or NaN for a missing call"
        )
    return values.astype(np.int8 if whole else np.float32)
