"""The codes of text formats that hold allele counts."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.messages import InputError
from pcadapt_core.formats.text import TextFile

MISSING = 255
"""-1 as a signed byte."""
# Also negative, and so missing, but told apart because -1 may have been meant as a homozygote.
_MINUS_ONE = 254
FRACTION = re.compile(r"\d*[.,]\d+([eE][-+]?\d+)?|\d[eE][-+]?\d+")
CODINGS = {"dart": {"0": 0, "2": 1, "1": 2}, "centred": {"-1": 0, "0": 1, "1": 2}}


class FractionError(InputError):
    """A cell is a number that is not whole, so the table may be one of dosages."""


class CellCodes:
    """Turns each cell into a byte, and refuses any cell that is not documented."""

    def __init__(self, file: TextFile, codes: Mapping[str, int], expected: str) -> None:
        """`expected` follows "which is" in a refusal."""
        self._file, self._expected = file, expected
        self._codes = {
            spelling: value
            for code, value in codes.items()
            for spelling in (code, code.lower(), code.upper(), *_as_decimals(code))
        }

    def translate(self, line: int, cells: Sequence[str], width: int, skipped: int = 0) -> bytes:
        """Read a row that should have `width` cells, less the first `skipped`."""
        if len(cells) != width:
            raise self._file.error(line, f"there are {len(cells)} columns instead of {width}")
        try:
            return bytes(map(self._codes.__getitem__, cells[skipped:]))
        except KeyError as error:
            (cell,) = error.args
            place = cells.index(cell, skipped) + 1
            problem = f"column {place} holds {cell[:20]!r}, which is {self._expected}"
            refusal = self._file.error(line, problem + self._advice(cell))
            raise (FractionError(*refusal.args) if FRACTION.fullmatch(cell) else refusal) from None

    def _advice(self, cell: str) -> str:
        return ""


class DosageCodes(CellCodes):
    """Cells that are dosages, or that one of the `CODINGS` turns into dosages."""

    def __init__(
        self, file: TextFile, ploidy: int | None, missing: Sequence[str], coding: str | None = None
    ) -> None:
        """Without a `ploidy`, dosages may be 0 to 2. A code that can be a dosage is one."""
        self.ploidy, self._is_stated = ploidy or 2, ploidy is not None or coding in CODINGS
        self.has_two, self.minus_ones = False, 0
        dosages = {str(dosage): dosage for dosage in range(self.ploidy + 1)}
        meant = f"a dosage from 0 to {self.ploidy}"
        if coding in CODINGS:
            dosages, meant = CODINGS[coding], f"one of {', '.join(CODINGS[coding])}"
        absent = {code: _MINUS_ONE if code == "-1" else MISSING for code in missing}
        listed = ", ".join(code or "an empty cell" for code in absent if code not in dosages)
        super().__init__(file, absent | dosages, f"neither {meant} nor a missing call ({listed})")

    @property
    def seems_haploid(self) -> bool:
        return not (self._is_stated or self.has_two)

    def read(
        self, line: int, cells: Sequence[str], width: int, skipped: int = 0
    ) -> NDArray[np.int8]:
        data = self.translate(line, cells, width, skipped)
        if not self.has_two:
            self.has_two = 2 in data
            self.minus_ones += data.count(_MINUS_ONE)
        return np.frombuffer(data, np.int8)

    def _advice(self, cell: str) -> str:
        if cell.isdecimal() and not self._is_stated:
            return "; for polyploids give --ploidy"
        return "; if this is DArT's coding, give --coding dart" if cell == "-" else ""


def _as_decimals(code: str) -> tuple[str, ...]:
    return (f"{code}.0", f"{code},0", f"{code}.00") if code.lstrip("-").isdecimal() else ()
