"""Allele counts per SNP and missing calls per individual, straight from the packed calls."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pcadapt_core import packing
from pcadapt_core.genotypes import Genotypes
from pcadapt_core.jit import compiled

_FIELD_BITS = 21
# Per byte, in three bit fields: the sum of codes, of squared codes, and the missing calls.
_BYTE_SUMS = np.array([0, 1 + (1 << _FIELD_BITS), 2 + (4 << _FIELD_BITS), 1 << 2 * _FIELD_BITS])[
    packing.BYTE_CODES
].sum(axis=1)
_RUN_BYTES = (1 << _FIELD_BITS) // 17


@dataclass(frozen=True)
class SnpCounts:
    """For each SNP: the individuals called, and the sum and sum of squares of their dosages."""

    called: NDArray[np.int64]
    total: NDArray[np.int64]
    squares: NDArray[np.int64]

    @property
    def mean(self) -> NDArray[np.float64]:
        """The mean dosage of the called individuals, 0 if there is none."""
        return self.total / np.maximum(self.called, 1)

    @property
    def scatter(self) -> NDArray[np.float64]:
        """The sum of squared deviations from the mean."""
        return (self.squares * self.called - self.total**2) / np.maximum(self.called, 1)


def snp_counts(genotypes: Genotypes, rows: NDArray[np.intp] | None = None) -> SnpCounts:
    """Count the calls of `rows`, or of every record."""
    rows = np.arange(genotypes.n_snps) if rows is None else rows
    sums = np.zeros((3, len(rows)), np.int64)
    if genotypes.ploidy <= 2:
        _add_byte_sums(genotypes.calls, rows, _BYTE_SUMS, sums)
    else:
        for block, dosages in genotypes.blocks(rows):
            known = np.maximum(dosages, 0).astype(np.int16)
            sums[:, block] = [part.sum(axis=1) for part in (known, known**2, dosages < 0)]
    return SnpCounts(genotypes.n_samples - sums[2], sums[0], sums[1])


@compiled
def _add_byte_sums(
    calls: NDArray[np.uint8],
    rows: NDArray[np.intp],
    table: NDArray[np.int64],
    out: NDArray[np.int64],
) -> None:
    for index, row in enumerate(rows):
        for start in range(0, calls.shape[1], _RUN_BYTES):
            run = calls[row, start : start + _RUN_BYTES]
            fields = 0
            for column in range(len(run)):
                fields += table[run[column]]
            for part in range(3):
                out[part, index] += (fields >> part * _FIELD_BITS) & ((1 << _FIELD_BITS) - 1)


def sample_missing(genotypes: Genotypes, rows: NDArray[np.intp]) -> NDArray[np.int64]:
    """Count each individual's missing calls among `rows`."""
    missing = np.zeros(4 * packing.plane_bytes(genotypes.n_samples), np.int64)
    _add_missing(genotypes.calls, rows, missing)
    return missing[: genotypes.n_samples]


@compiled
def _add_missing(calls: NDArray[np.uint8], rows: NDArray[np.intp], out: NDArray[np.int64]) -> None:
    width = len(out) // 4
    recent = np.zeros((4, width), np.uint8)
    for first in range(0, len(rows), 255):
        for row in rows[first : first + 255]:
            for slot in range(4):
                for column in range(width):
                    recent[slot, column] += (calls[row, column] >> 2 * slot) & 3 == packing.MISSING
        for sample in range(len(out)):
            out[sample] += recent[sample % 4, sample // 4]
            recent[sample % 4, sample // 4] = 0
