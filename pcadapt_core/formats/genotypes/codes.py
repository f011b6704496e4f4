"""The codes of text formats that hold allele counts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.formats.text import TextFile

_MISSING = 255  # -1 as a signed byte.


class DosageCodes:
    """Turns cells into dosages, and refuses any code that is not documented."""

    def __init__(self, file: TextFile, ploidy: int | None, missing: tuple[str, ...]) -> None:
        """Without a `ploidy`, dosages may be 0 to 2. A code that can be a dosage is one."""
        self.ploidy, self._stated = ploidy or 2, ploidy is not None
        self._file, self._largest = file, 0
        dosages = {str(dosage): dosage for dosage in range(self.ploidy + 1)}
        self._missing = [code for code in missing if code not in dosages]
        plain = dict.fromkeys(self._missing, _MISSING) | dosages
        self._codes = {
            spelling: value
            for code, value in plain.items()
            for spelling in (code, code.lower(), code.upper(), *_as_decimals(code))
        }

    def read(
        self, line: int, cells: Sequence[str], width: int, skipped: int = 0
    ) -> NDArray[np.int8]:
        """Read a row that should have `width` cells, less the first `skipped`."""
        if len(cells) != width:
            raise self._file.error(line, f"there are {len(cells)} columns instead of {width}")
        try:
            data = bytes(map(self._codes.__getitem__, cells[skipped:]))
        except KeyError as error:
            (cell,) = error.args
            codes = ", ".join(code or "an empty cell" for code in self._missing)
            problem = (
                f"column {cells.index(cell, skipped) + 1} holds {cell[:20]!r}, which is neither a "
                f"dosage from 0 to {self.ploidy} nor a missing call ({codes})"
            )
            if cell.isdecimal() and not self._stated:
                problem += "; for polyploids give --ploidy"
            raise self._file.error(line, problem) from None
        if self._largest < 2 and 2 in data:
            self._largest = 2
        return np.frombuffer(data, np.int8)

    def settled(self, genotypes: Genotypes) -> Genotypes:
        """Call data with no dosage above 1 haploid, unless a ploidy was stated."""
        return genotypes if self._stated or self._largest == 2 else replace(genotypes, ploidy=1)


def _as_decimals(code: str) -> tuple[str, ...]:
    return (f"{code}.0", f"{code},0", f"{code}.00") if code.lstrip("-").isdecimal() else ()
