"""A study's methods side by side in each of its cases."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pcadapt_core.results.plots.style import literal, method_style, method_title, panels, styled
from pcadapt_core.stats.qvalues import DEFAULT_FDR

_MEASURES = {
    "fdr_50": "FDR at 50%\nsensitivity (%)",
    "fdr_75": "FDR at 75%\nsensitivity (%)",
    "realised_fdr": "Realised FDR\nat q < 0.1 (%)",
    "power": "Power\nat q < 0.1 (%)",
}


@styled
def study_plot(table: pd.DataFrame) -> Figure:
    """Means over replicates, with their range."""
    cases, methods = list(table["case"].unique()), list(table["method"].unique())
    height = 1.3 + len(cases) * (0.1 + 0.075 * len(methods))
    figure, axes = panels(len(_MEASURES), 4, height, sharey=True)
    for panel, (measure, label) in zip(axes, _MEASURES.items(), strict=True):
        for index, method in enumerate(methods):
            values = table[table["method"] == method].groupby("case")[measure]
            mean, low, high = (
                100 * values.agg(how).reindex(cases) for how in ("mean", "min", "max")
            )
            y = np.arange(len(cases)) + 0.8 * ((index + 0.5) / len(methods) - 0.5)
            style = method_style(method, methods)
            panel.hlines(y, low, high, color=style["color"], linewidth=0.7)
            panel.plot(
                mean,
                y,
                linestyle="",
                markersize=3.5,
                label=method_title(method),
                **style,
            )
        for band in range(0, len(cases), 2):
            panel.axhspan(band - 0.5, band + 0.5, color="0.95", zorder=0)
        panel.set(xlabel=label, xlim=(-5, 105), ylim=(len(cases) - 0.5, -0.5))
    axes[2].axvline(100 * DEFAULT_FDR, color="black", linewidth=0.6, linestyle=":")
    axes[0].set_yticks(range(len(cases)), [literal(case.replace("_", " "), 40) for case in cases])
    figure.legend(
        *axes[0].get_legend_handles_labels(),
        loc="outside upper center",
        ncols=5,
        fontsize=7,
        columnspacing=1,
    )
    note = f"Mean and range of {table['replicate'].nunique()} replicates"
    figure.supxlabel(note, fontsize=7, color="0.35", x=0.99, ha="right")
    return figure
