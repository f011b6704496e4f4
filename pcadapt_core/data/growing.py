"""A matrix that a reader fills SNP by SNP, without ever holding it twice."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from pcadapt_core._native.machine import GB
from pcadapt_core.common.messages import InputError

# The libraries, and the tables and working arrays of each SNP.
_FIXED, _PER_SNP = 0.3 * GB, 300
_GROWTH = 1.05


def require_room(n_samples: int, n_snps: int, cell_bytes: int, memory_gb: float) -> None:
    if (needed := (_FIXED + n_snps * (_PER_SNP + n_samples * cell_bytes)) / GB) > memory_gb:
        raise InputError(
            f"about {n_samples:,} samples x {n_snps:,} sites need about {needed:.2f} GB of memory, "
            f"but the limit is {memory_gb:.2f} GB. Keep only the sites that vary, or raise "
            "--memory-gb (by default, what is free and what the job's limits leave)"
        )


class GrowingRows:
    """`cell_bytes` is what reading and scanning need for each SNP in each of `width` samples."""

    def __init__(
        self, path: Path, width: int, dtype: DTypeLike, cell_bytes: int, memory_gb: float
    ) -> None:
        self._path, self._cell_bytes, self._memory_gb = path, cell_bytes, memory_gb
        self._rows, self.n_snps = np.empty((0, width), dtype), 0

    def add(self, rows: NDArray[Any], share_read: float) -> None:
        """Add rows that end `share_read` of the way through the input."""
        start, width = self.n_snps, self._rows.shape[1]
        self.n_snps += len(rows)
        expected = round(self.n_snps / max(share_read, 1e-9))
        require_room(width, expected, self._cell_bytes, self._memory_gb)
        if self.n_snps > len(self._rows):
            # The allocator moves a large block by its pages, and copies nothing.
            self._rows.resize((int(_GROWTH * self.n_snps), width), refcheck=False)
        self._rows[start : self.n_snps] = rows

    def finish(self) -> NDArray[Any]:
        if not self.n_snps:
            raise InputError(f"{self._path} has no SNPs")
        self._rows.resize((self.n_snps, self._rows.shape[1]), refcheck=False)
        return self._rows
