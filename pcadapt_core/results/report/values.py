"""How much of a result the page holds, and its columns and tables as JSON values."""

from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np
import pandas as pd


def listed(column: Any, digits: int = 7) -> list[Any]:
    """Return numbers to so many significant digits, or text, with None where missing."""
    series = pd.Series(column)
    if series.dtype.kind == "f":
        numbers = series.to_numpy(float, na_value=np.nan).clip(-1e300, 1e300)
        distinct, which = np.unique(numbers, return_inverse=True)
        rounded = np.array([float(f"{number:.{digits}g}") for number in distinct.tolist()])
        values: list[Any] = rounded[which].tolist()
    elif series.dtype.kind in "iu":
        values = series.tolist()
    else:
        values = list(map(str, series.tolist()))
    for row in np.flatnonzero(series.isna()):
        values[row] = None
    return values


def table_content(table: pd.DataFrame, total: int) -> dict[str, Any]:
    """Return a table column by column. It may be a part of one with `total` rows."""
    columns = [
        {"name": str(name), "numeric": column.dtype.kind in "fiu", "values": listed(column)}
        for name, column in table.items()
    ]
    return {"columns": columns, "total": total}


@dataclass(frozen=True)
class Limits:
    """With more SNPs than the first three together, it takes these many of each kind."""

    best_snps: int = 60_000
    snps_near_the_best: int = 60_000
    spread_snps: int = 60_000
    genes: int = 80_000
    table_rows: int = 5000
    individuals: int = 20_000
    frequency_cells: int = 200_000

    def scaled(self, share: float) -> Self:
        return type(self)(**{name: int(share * most) for name, most in asdict(self).items()})
