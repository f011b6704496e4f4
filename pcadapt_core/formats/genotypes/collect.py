"""Gathering what a reader streams into a `Genotypes`, at two bits per call."""

import math
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.errors import InputError, listing
from pcadapt_core.data.interface import block_slices
from pcadapt_core.data.packed import MAX_PLOIDY, packing
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.data.packed.memory import require_memory
from pcadapt_core.data.tables import sample_table, snp_table
from pcadapt_core.formats.text import TextFile


class _Codes(dict[str, int]):
    def __missing__(self, name: str) -> int:
        return self.setdefault(name, len(self))


class SnpColumns:
    """The columns of a SNP table, as they are read. Only `id` keeps an object per SNP."""

    def __init__(self) -> None:
        self._columns: dict[str, Any] = defaultdict(lambda: array("q"))
        self._codes: dict[str, _Codes] = defaultdict(_Codes)

    def extend(self, **columns: Iterable[Any]) -> None:
        for name, values in columns.items():
            if name == "id":
                self._columns.setdefault(name, []).extend(values)
            else:
                numbers = values if name == "pos" else map(self._codes[name].__getitem__, values)
                self._columns[name].extend(numbers)

    def table(self) -> pd.DataFrame | None:
        columns = {k: v if k == "id" else np.asarray(v) for k, v in self._columns.items()}
        for name, codes in self._codes.items():
            columns[name] = pd.Categorical.from_codes(columns[name], pd.Index(list(codes)))
        return pd.DataFrame(columns) if columns else None


def positions(file: TextFile, lines: Sequence[int], texts: Sequence[str]) -> list[int]:
    if all(map(str.isdecimal, texts)) and max(map(len, texts), default=0) < 19:
        return list(map(int, texts))
    return [position(file, line, text) for line, text in zip(lines, texts, strict=True)]


def position(file: TextFile, line: int, text: str) -> int:
    """Read a position, which R and spreadsheets may have written as 1e+05; 0 if there is none."""
    if text.isdecimal() and len(text) < 19:
        return int(text)
    if text.upper() in ("", ".", "NA"):
        return 0
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not (value.is_integer() and abs(value) < 2**53) or ("." in text and text.endswith("000")):
        raise file.error(line, f"the position {text!r} is not a whole number")
    return max(int(value), 0)


def named_samples(path: Path, ids: Sequence[str]) -> pd.DataFrame:
    """Return a sample table, provided that every individual has an id of its own."""
    if not ids:
        raise InputError(f"{path} has no individuals")
    if "" in ids:
        raise InputError(f"{path}: individual {list(ids).index('') + 1} has no id")
    if repeated := [name for name, count in Counter(ids).items() if count > 1]:
        raise InputError(f"{path}: more than one individual has the id {listing(repeated)}")
    return sample_table(len(ids), pd.DataFrame({"id": ids}))


class SnpBlocks:
    """Runs of SNPs, which may differ in ploidy, on their way to becoming one matrix."""

    def __init__(self, path: Path, n_samples: int, memory_gb: float) -> None:
        self._path, self.n_samples, self._memory_gb = path, n_samples, memory_gb
        self._blocks: list[tuple[NDArray[np.uint8], int]] = []
        self.n_snps, self.ploidy = 0, 1

    def add(self, dosages: NDArray[np.int8], ploidy: int, share_read: float) -> None:
        """Add (SNPs, individuals) dosages, which end `share_read` of the way through the input."""
        self.add_packed(packing.pack(dosages, ploidy), ploidy, share_read)

    def add_packed(self, calls: NDArray[np.uint8], ploidy: int, share_read: float) -> None:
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
            if ploidy == self.ploidy:
                target[:] = block
                continue
            for part in block_slices(len(block), n):
                dosages = packing.unpack(block[part], n, ploidy) * np.int8(self.ploidy // ploidy)
                target[part] = packing.pack(dosages, self.ploidy)
        return Genotypes(
            calls, snp_table(self.n_snps, snps), sample_table(n, samples), self.ploidy, source
        )


class SampleRows:
    """Individuals, one at a time, for the formats that give each a line."""

    def __init__(self, file: TextFile, n_snps: int, ploidy: int, memory_gb: float) -> None:
        self._file, self._n_snps, self._ploidy, self._memory_gb = file, n_snps, ploidy, memory_gb
        self._rows: list[NDArray[np.uint8]] = []
        self._share_read = 0.0

    def add(self, dosages: NDArray[np.int8]) -> None:
        if self._file.share_read > self._share_read:
            self._share_read = self._file.share_read
            expected = round((len(self._rows) + 1) / self._share_read)
            require_memory(expected, self._n_snps, self._ploidy, self._memory_gb)
        self._rows.append(
            packing.pack(dosages[None], self._ploidy).reshape(-1, (len(dosages) + 3) // 4)
        )

    def transposed(self) -> SnpBlocks:
        if not self._rows:
            raise InputError(f"{self._file.path} has no individuals")
        rows, self._rows = np.array(self._rows), []
        blocks = SnpBlocks(self._file.path, len(rows), self._memory_gb)
        for part in block_slices(rows.shape[2], 4 * len(rows)):
            size = min(4 * part.stop, self._n_snps) - 4 * part.start
            dosages = packing.unpack(rows[..., part].reshape(len(rows), -1), size, self._ploidy)
            blocks.add(dosages.T, self._ploidy, part.stop / rows.shape[2])
        return blocks


def common_ploidy(path: Path, ploidies: Iterable[int]) -> int:
    """Return the least ploidy on whose scale calls of all the `ploidies` are whole numbers."""
    distinct = sorted(set(ploidies))
    if math.lcm(*distinct) > MAX_PLOIDY:
        raise InputError(
            f"{path} has calls of ploidy {listing(distinct)}, whose common multiple exceeds "
            f"{MAX_PLOIDY}, the most that can be scanned"
        )
    return math.lcm(*distinct)
