"""The finished scans of a workflow run, beside their truth."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from pcadapt_core.formats.tables.tsv import read_tsv

Row = dict[str, Any]


@dataclass(frozen=True)
class Run:
    """The folder of a run, and the plan's rows for the scans that are wanted."""

    folder: Path
    rows: list[Row]

    def chains(self, row: Row) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
        """Yield each chain's estimates, and its scores with `selected` and `locus_set`."""
        scan = self.folder / "scans" / row["scan"]
        truth = read_tsv(self.folder / "data" / row["sample"] / "truth.tsv")
        scores = read_tsv(scan / "scores.tsv").merge(truth, on="id")
        for fit in json.loads((scan / "fits.json").read_text()):
            yield fit, scores[scores["chain"] == fit["chain"]]

    def scores(self, row: Row) -> pd.DataFrame:
        return next(self.chains(row))[1]

    def factors(self, row: Row) -> pd.DataFrame:
        return read_tsv(self.folder / "scans" / row["scan"] / "factors.tsv")

    def matching(self, **wanted: Any) -> list[Row]:
        """Return the first-chain scans with these values, in order of replicate."""
        rows = (row for row in self.rows if not row["scan"].endswith("_chains"))
        return [row for row in rows if all(row[key] == value for key, value in wanted.items())]
