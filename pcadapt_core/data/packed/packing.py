"""Allele dosages at two bits per call.

A SNP is one row of bytes. Each byte holds four individuals, the first in its lowest bits, as the
codes 0, 1, 2 and `MISSING`; the bits after the last individual are zero. Dosages above 2 are
written in base 3, one digit per *plane*, and the planes stand side by side in the row. A missing
call is `MISSING` in every plane. Whatever is linear in the dosage thus needs no polyploid code.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

MISSING = 3

BYTE_CODES = ((np.arange(256)[:, None] >> np.arange(0, 8, 2)) & 3).astype(np.int8)
"""The four codes in each possible byte."""


def plane_weights(ploidy: int) -> list[int]:
    """Return the place value of each plane."""
    return [weight for weight in (1, 3, 9) if weight <= ploidy]


def plane_bytes(n_samples: int) -> int:
    """Return the width of one plane."""
    return (n_samples + 3) // 4


def row_bytes(n_samples: int, ploidy: int) -> int:
    """Return the width of one SNP's row."""
    return plane_bytes(n_samples) * len(plane_weights(ploidy))


def last_byte_mask(n_samples: int) -> int:
    """Return the bits of a plane's last byte that hold calls."""
    return 0xFF >> 2 * (-n_samples % 4)


def recoding(codes: Sequence[int]) -> NDArray[np.uint8]:
    """Return what each byte becomes if the code c becomes `codes[c]`."""
    return (np.array(codes)[BYTE_CODES] << np.arange(0, 8, 2)).sum(axis=1).astype(np.uint8)


def pack(dosages: NDArray[np.int8], ploidy: int) -> NDArray[np.uint8]:
    """Pack a (SNPs, individuals) block of dosages in 0..ploidy, negative where missing."""
    n_snps, n_samples = dosages.shape
    weights = plane_weights(ploidy)
    codes = np.zeros((n_snps, len(weights), 4 * plane_bytes(n_samples)), np.uint8)
    for plane, weight in enumerate(weights):
        digits = dosages if len(weights) == 1 else dosages // weight % 3
        codes[:, plane, :n_samples] = np.where(dosages < 0, MISSING, digits)
    fours = codes.reshape(n_snps, row_bytes(n_samples, ploidy), 4)
    packed = fours[..., 0] | fours[..., 1] << 2 | fours[..., 2] << 4 | fours[..., 3] << 6
    return packed.astype(np.uint8, copy=False)


def rescaled(calls: NDArray[np.uint8], n_samples: int, old: int, new: int) -> NDArray[np.uint8]:
    """Multiply the dosages of the ploidy `old` up to a multiple of it."""
    if old == new:
        return calls
    return pack(unpack(calls, n_samples, old) * np.int8(new // old), new)


def unpack(calls: NDArray[np.uint8], n_samples: int, ploidy: int) -> NDArray[np.int8]:
    """Return the (SNPs, individuals) dosages of packed rows, -1 where missing."""
    weights = plane_weights(ploidy)
    fours = BYTE_CODES.view(np.int32).ravel()[calls]
    shape = (len(calls), len(weights), 4 * plane_bytes(n_samples))
    codes = np.ascontiguousarray(fours).view(np.int8).reshape(shape)[..., :n_samples]
    dosages = codes[:, 0].copy()
    for plane, weight in enumerate(weights[1:], start=1):
        dosages += codes[:, plane] * np.int8(weight)
    dosages[codes[:, 0] == MISSING] = -1
    return dosages
