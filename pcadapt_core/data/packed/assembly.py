"""Packing the calls that a reader streams, SNP by SNP or individual by individual."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Rows
from pcadapt_core.common.messages import InputError, listing
from pcadapt_core.data.interface import block_slices
from pcadapt_core.data.packed import MAX_PLOIDY, packing
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.data.packed.memory import require_memory
from pcadapt_core.data.tables import sample_table, snp_table


class SnpBlocks:
    """Runs of SNPs, which may differ in ploidy, on their way to becoming one matrix."""

    def __init__(self, path: Path, n_samples: int, memory_gb: float) -> None:
        self._path, self.n_samples, self._memory_gb = path, n_samples, memory_gb
        self._blocks: list[tuple[NDArray[np.uint8], int]] = []
        self.n_snps, self.ploidy = 0, 1
        if n_samples < 1:
            raise InputError(f"{path} has no individuals")
        require_memory(n_samples, 1, 1, memory_gb)

    def add(self, dosages: NDArray[np.int8], ploidy: int, share_read: float) -> None:
        """Add (SNPs, individuals) dosages, which end `share_read` of the way through the input."""
        self._add_packed(packing.pack(dosages, ploidy), ploidy, share_read)

    def extend(self, genotypes: Genotypes) -> None:
        """Add all the records of other data on the same individuals."""
        self._add_packed(genotypes.calls, genotypes.ploidy, share_read=1)

    def _add_packed(self, calls: NDArray[np.uint8], ploidy: int, share_read: float) -> None:
        self.ploidy = common_ploidy(self._path, (self.ploidy, ploidy))
        self.n_snps += len(calls)
        expected = round(self.n_snps / share_read)
        require_memory(self.n_samples, expected, self.ploidy, self._memory_gb)
        self._blocks.append((calls, ploidy))

    def finish(
        self, snps: pd.DataFrame | None, samples: pd.DataFrame | None, source: dict[str, Any]
    ) -> Genotypes:
        """Join the runs. Dosages of a lower ploidy are multiplied up to the common one."""
        if not self.n_snps:
            raise InputError(f"{self._path} has no SNPs")
        n, end = self.n_samples, self.n_snps
        calls = np.empty((end, packing.row_bytes(n, self.ploidy)), np.uint8)
        while self._blocks:
            block, ploidy = self._blocks.pop()
            target, end = calls[end - len(block) : end], end - len(block)
            for part in block_slices(len(block), n):
                target[part] = packing.rescaled(block[part], n, ploidy, self.ploidy)
        return Genotypes(
            calls, snp_table(self.n_snps, snps), sample_table(n, samples), self.ploidy, source
        )


class SampleRows:
    """Individuals, one at a time, for the formats that give each a line."""

    def __init__(self, path: Path, n_snps: int, ploidy: int, memory_gb: float) -> None:
        self._path, self._n_snps, self._ploidy, self._memory_gb = path, n_snps, ploidy, memory_gb
        self._rows: list[NDArray[np.uint8]] = []
        self._share_read = 0.0
        if n_snps < 1:
            raise InputError(f"{path} has no SNPs")
        require_memory(1, n_snps, ploidy, memory_gb)

    def add(self, dosages: NDArray[np.int8], share_read: float) -> None:
        if share_read > self._share_read:
            self._share_read = share_read
            expected = round((len(self._rows) + 1) / self._share_read)
            require_memory(expected, self._n_snps, self._ploidy, self._memory_gb)
        packed = packing.pack(dosages[None], self._ploidy)
        self._rows.append(packed.reshape(-1, packing.plane_bytes(len(dosages))))

    def transposed(self) -> SnpBlocks:
        if not self._rows:
            raise InputError(f"{self._path} has no individuals")
        rows, self._rows = np.array(self._rows), []
        blocks = SnpBlocks(self._path, len(rows), self._memory_gb)
        for part in block_slices(rows.shape[2], 4 * len(rows)):
            size = min(4 * part.stop, self._n_snps) - 4 * part.start
            dosages = packing.unpack(rows[..., part].reshape(len(rows), -1), size, self._ploidy)
            blocks.add(dosages.T, self._ploidy, part.stop / rows.shape[2])
        return blocks


def common_ploidy(path: Path, ploidies: Iterable[int]) -> int:
    """Return the least ploidy on whose scale calls of all the `ploidies` are whole numbers."""
    distinct = sorted(set(ploidies))
    if distinct and distinct[-1] > MAX_PLOIDY:
        raise InputError(
            f"{path} has calls of ploidy {distinct[-1]}, and at most {MAX_PLOIDY} can be scanned. "
            "If these are pools of individuals, give --pool-size, and their reads will be used"
        )
    if math.lcm(*distinct) > MAX_PLOIDY:
        raise InputError(
            f"{path} has calls of ploidy {listing(distinct)}, whose common multiple exceeds "
            f"{MAX_PLOIDY}, the most that can be scanned"
        )
    return math.lcm(*distinct)


def count_other_allele(genotypes: Genotypes, rows: Rows) -> None:
    """Change the calls of `rows`, in place, to count the allele that they did not."""
    ploidy = genotypes.ploidy
    for block, dosages in genotypes.blocks(rows):
        others = np.where(dosages < 0, dosages, ploidy - dosages)
        genotypes.calls[rows[block]] = packing.pack(others, ploidy)
