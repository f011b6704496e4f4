"""The cells of a table of dosages or of allele frequencies."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.messages import InputError
from pcadapt_core.data.dosages import Dosages, dosage_rows
from pcadapt_core.data.tables import snp_table
from pcadapt_core.formats.delimited import Row
from pcadapt_core.formats.genotypes.options import FormatOptions
from pcadapt_core.formats.text import TextFile

_MISSING_WORDS = ("NA", "NAN", "N/A", "#N/A", "", ".")
_MISSING_NUMBERS = (-1, 9, -9)


@dataclass(frozen=True)
class FractionRows:
    """(SNPs, samples) values from 0 to `largest`, and -1 where missing."""

    values: NDArray[np.float32]
    largest: int

    def finish(
        self, snps: pd.DataFrame | None, samples: pd.DataFrame, source: dict[str, Any]
    ) -> Dosages:
        return Dosages(
            self.values, snp_table(len(self.values), snps), samples, self.largest, source
        )


class Fractions:
    """Reads numbers from 0 to `largest`, with a decimal point or comma. `name` is for messages."""

    def __init__(self, file: TextFile, largest: int, name: str, options: FormatOptions) -> None:
        self._file, self._largest, self._name, self._options = file, largest, name, options

    def read(self, rows: Iterator[Row], width: int, skipped: int, by_snp: bool) -> FractionRows:
        if width == skipped:
            raise InputError(f"{self._file.path} has names, and no {self._name} beside them")
        lines = dosage_rows(self._file.path, width - skipped, self._options.memory_gb)
        for number, cells in rows:
            if len(cells) != width:
                raise self._file.error(number, f"there are {len(cells)} columns instead of {width}")
            lines.add(self._values(number, cells, skipped)[None], self._file.share_read)
        values = lines.finish()
        return FractionRows(values if by_snp else np.ascontiguousarray(values.T), self._largest)

    def _values(self, line: int, cells: Sequence[str], skipped: int) -> NDArray[np.float64]:
        try:
            values = np.array(list(map(float, cells[skipped:])))
        except ValueError:
            values = np.array([_number(cell) for cell in cells[skipped:]])
        is_known = (values >= 0) & (values <= self._largest)
        for index in np.flatnonzero(~is_known).tolist():
            if not (math.isnan(values[index]) or values[index] in _MISSING_NUMBERS):
                is_polyploid = self._name == "dosage" and self._largest < values[index] < math.inf
                raise self._file.error(
                    line,
                    f"column {skipped + index + 1} holds {cells[skipped + index][:20]!r}, which is "
                    f"neither a {self._name} from 0 to {self._largest} nor missing (NA)"
                    + ("; for polyploids give --ploidy" if is_polyploid else ""),
                )
        return np.where(is_known, values, -1)


def _number(cell: str) -> float:
    """Return NaN for a missing value, and infinity for what is no number."""
    if cell.upper() in _MISSING_WORDS:
        return math.nan
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return math.inf
