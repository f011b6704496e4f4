"""Time and memory against the size of the data."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from benchmarks.cases import SCALING_BASE
from pcadapt_core.results.plots.style import method_style, method_title, panels, styled


@styled
def scaling_plot(table: pd.DataFrame) -> Figure:
    sizes = table["case"].str.extract(r"scaling (?P<individuals>\d+) x (?P<SNPs>\d+)").dropna()
    table, (n, p) = table.join(sizes.astype(int), how="inner"), SCALING_BASE
    figure, axes = panels(4, 2, 2.3, sharex="col", sharey="row")
    for index, panel in enumerate(axes):
        x, fixed, size = (("SNPs", "individuals", n), ("individuals", "SNPs", p))[index % 2]
        y, label = (("seconds", "Wall time (s)"), ("megabytes", "Peak memory (MB)"))[index // 2]
        rows = table[table[fixed] == size]
        for method, group in rows.groupby("program"):
            panel.loglog(
                group[x], group[y], label=method_title(str(method)), **method_style(str(method), [])
            )
        start = rows[rows["program"] == "factor"].iloc[0]
        panel.loglog(
            [start[x], 10 * start[x]], [start[y], 10 * start[y]], "k:", label="Linear growth"
        )
        panel.set(xlabel=f"{x[0].upper()}{x[1:]}, with {size:,} {fixed}", ylabel=label)
        panel.yaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
        panel.yaxis.set_minor_formatter(_every_other)
        panel.label_outer()
    axes[3].legend(loc="upper right")
    return figure


def _every_other(value: float, position: float) -> str:
    return f"{value:,g}" if f"{value:e}"[0] in "25" else ""
