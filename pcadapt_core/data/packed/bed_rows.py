"""The rows of a PLINK .bed file, which differ from packed diploid calls only in their codes."""

from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.messages import InputError
from pcadapt_core.data.interface import block_slices
from pcadapt_core.data.packed import packing
from pcadapt_core.data.packed.genotypes import Genotypes

# PLINK's codes 0 to 3 mean two copies of A1, a missing call, one copy and none.
_TO_BED = packing.recoding([3, 2, 0, 1]).tobytes()


def bed_row_bytes(n_samples: int) -> int:
    return packing.plane_bytes(n_samples)


def from_bed(rows: NDArray[np.uint8], n_samples: int, name: str) -> None:
    """Change the codes of the rows of the file `name` to ours, in place."""
    # A call's higher bit is turned over, and its lower one is too if the higher was set.
    turned = rows >> 1
    turned &= 0b01010101
    turned |= 0b10101010
    rows ^= turned
    used = packing.last_byte_mask(n_samples)
    padding = rows[:, -1] & (0xFF ^ used)
    # No program pads a row with heterozygotes, so one there belongs to an individual.
    if (padding & ~(padding >> 1) & 0b01010101).any():
        raise InputError(
            f"{name} holds calls for more individuals than the {n_samples} of its .fam file"
        )
    rows[:, -1] &= used


def write_bed_rows(genotypes: Genotypes, file: BinaryIO) -> None:
    for block in block_slices(genotypes.n_snps, genotypes.n_samples):
        data = bytearray(genotypes.calls[block]).translate(_TO_BED)
        rows = np.frombuffer(data, np.uint8).reshape(-1, genotypes.calls.shape[1])
        rows[:, -1] &= packing.last_byte_mask(genotypes.n_samples)
        file.write(data)
