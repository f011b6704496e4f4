"""The table of docs/benchmarks.md, which is written from timings.tsv and never by hand."""

import re

import pandas as pd

_TABLE = re.compile(r"^\| Data \| Program .*\n(?:\|.*\n)*", re.MULTILINE)


def with_table(page: str, timings: pd.DataFrame) -> str:
    """Return the page with its table made anew. The rows on scaling are in the plot instead."""
    lines = ["| Data | Program | Seconds | MB | Runs |", "|---|---|--:|--:|--:|"]
    listed = timings[~timings["case"].str.startswith("scaling")]
    for case, rows in listed.groupby("case", sort=False):
        data = str(case).replace(" x ", " \xd7 ")
        for row in rows.to_dict("records"):
            seconds = f"{row['seconds']:.3g}" if row["seconds"] < 100 else f"{row['seconds']:,.0f}"
            cells = [data, row["program"], seconds, f"{row['megabytes']:,g}", row["runs"]]
            lines.append("| " + " | ".join(map(str, cells)) + " |")
            data = ""
    return _TABLE.sub(lambda _: "\n".join(lines) + "\n", page, count=1)
