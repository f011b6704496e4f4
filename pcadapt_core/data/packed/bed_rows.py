"""The rows of a PLINK .bed file, which differ from packed diploid calls only in their codes."""

from typing import BinaryIO

import numpy as np
import pandas as pd

from pcadapt_core.common.errors import InputError
from pcadapt_core.data.interface import block_slices
from pcadapt_core.data.packed import packing
from pcadapt_core.data.packed.genotypes import Genotypes

# PLINK's codes 0 to 3 mean two copies of A1, a missing call, one copy and none.
_FROM_BED = packing.recoding([2, packing.MISSING, 1, 0]).tobytes()
_TO_BED = packing.recoding([3, 2, 0, 1]).tobytes()


def bed_row_bytes(n_samples: int) -> int:
    return packing.plane_bytes(n_samples)


def read_bed_rows(file: BinaryIO, snps: pd.DataFrame, samples: pd.DataFrame) -> Genotypes:
    """Read a row per SNP, from where `file` stands."""
    width = bed_row_bytes(len(samples))
    calls = np.empty((len(snps), width), np.uint8)
    for block in block_slices(len(snps), len(samples)):
        data = file.read(calls[block].size).translate(_FROM_BED)
        calls[block] = np.frombuffer(data, np.uint8).reshape(-1, width)
    used = packing.last_byte_mask(len(samples))
    padding = packing.BYTE_CODES[calls[:, -1] & (0xFF ^ used)]
    # No program pads a row with heterozygotes, so one there belongs to an individual.
    if (padding == 1).any():
        raise InputError(
            f"{file.name} holds calls for more individuals than the {len(samples)} of its .fam file"
        )
    calls[:, -1] &= used
    return Genotypes(calls, snps, samples)


def write_bed_rows(genotypes: Genotypes, file: BinaryIO) -> None:
    for block in block_slices(genotypes.n_snps, genotypes.n_samples):
        data = bytearray(genotypes.calls[block]).translate(_TO_BED)
        rows = np.frombuffer(data, np.uint8).reshape(-1, genotypes.calls.shape[1])
        rows[:, -1] &= packing.last_byte_mask(genotypes.n_samples)
        file.write(data)
