"""A column of text as UTF-8 lines, which needs no Python object for each row."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Bytes

NEWLINE = ord("\n")


@dataclass(frozen=True)
class Lines:
    """Row i is `text[starts[i] : starts[i + 1]]`, whose last byte is a line feed."""

    text: Bytes
    starts: NDArray[np.intp]

    @classmethod
    def of_text(cls, text: Bytes) -> Self:
        return cls(text, np.append(0, np.flatnonzero(text == NEWLINE) + 1))

    @classmethod
    def of_cells(cls, cells: Iterable[str]) -> Self:
        """Unlike the others, this allows for line feeds within a cell. `tolist` does not."""
        encoded = [f"{cell}\n".encode() for cell in cells]
        return cls(np.frombuffer(b"".join(encoded), np.uint8), np.cumsum([0, *map(len, encoded)]))

    @classmethod
    def joined(cls, parts: Sequence["Lines"]) -> Self:
        offsets = np.cumsum([0, *(len(part.text) for part in parts)])
        starts = [part.starts[:-1] + offset for part, offset in zip(parts, offsets, strict=False)]
        text = np.concatenate([np.empty(0, np.uint8), *(part.text for part in parts)])
        return cls(text, np.concatenate([*starts, offsets[-1:]]))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def take(self, rows: NDArray[np.intp]) -> "Lines":
        lengths = self.starts[rows + 1] - self.starts[rows]
        starts = np.append(0, np.cumsum(lengths))
        if len(rows) and (np.diff(rows) == 1).all():
            return Lines(self.text[self.starts[rows[0]] : self.starts[rows[-1] + 1]], starts)
        places = np.repeat(self.starts[rows] - starts[:-1], lengths) + np.arange(starts[-1])
        return Lines(self.text[places], starts)

    def tolist(self) -> list[str]:
        return self.text.tobytes().decode().split("\n")[:-1]


def as_lines(cells: Iterable[str]) -> bytes:
    """Return the text of cells that hold no line feed."""
    return "\n".join([*cells, ""]).encode()
