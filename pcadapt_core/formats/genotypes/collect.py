"""The tables of SNPs and of individuals, as a reader meets them."""

import math
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core.common.messages import InputError, listing
from pcadapt_core.data.tables import sample_table
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.text import TextFile

BATCH_CALLS = 1 << 20
"""How many calls a reader gathers before it packs them."""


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


def positions(
    file: TextFile, lines: Sequence[int], texts: Sequence[str], *, signed: bool = False
) -> list[int]:
    if all(map(str.isdecimal, texts)) and max(map(len, texts), default=0) < 19:
        return list(map(int, texts))
    return [
        position(file, line, text, signed=signed) for line, text in zip(lines, texts, strict=True)
    ]


def position(file: TextFile, line: int, text: str, *, signed: bool = False) -> int:
    """Read a position, which R and spreadsheets may have written as 1e+05; 0 if there is none."""
    if text.isdecimal() and len(text) < 19:
        return int(text)
    if text.upper() in ("", ".", "NA", "N/A", "#N/A", "NAN"):
        return 0
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not (value.is_integer() and abs(value) < 2**53) or ("." in text and text.endswith("000")):
        raise file.error(line, f"the position {text!r} is not a whole number")
    return int(value) if signed else max(int(value), 0)


def named_samples(path: Path, ids: Sequence[str]) -> pd.DataFrame:
    """Return a sample table, provided that every individual has an id of its own."""
    if not ids:
        raise InputError(f"{path} has no individuals")
    if "" in ids:
        raise InputError(f"{path}: individual {list(ids).index('') + 1} has no id")
    if repeated := [name for name, count in Counter(ids).items() if count > 1]:
        raise InputError(f"{path}: more than one individual has the id {listing(repeated)}")
    return sample_table(len(ids), pd.DataFrame({"id": ids}))


def numbered_samples(path: Path, names: Sequence[str], remarks: Remarks) -> pd.DataFrame:
    """For the formats in which names need not differ: number those that do not."""
    repeated = [name for name, count in Counter(names).items() if count > 1 or not name]
    seen, ids = dict.fromkeys(repeated, 0), []
    for name in names:
        if name in seen:
            seen[name] += 1
            name = f"{name or 'sample'}_{seen[name]}"
        ids.append(name)
    if repeated:
        remarks.warn(
            f"Individuals in {path.name} share the names {listing(repeated, 3)}, and were numbered "
            f"in their order: name_1, name_2 and so on. If they are "
            "replicates, leave the spare ones out with --remove."
        )
    return named_samples(path, ids)
