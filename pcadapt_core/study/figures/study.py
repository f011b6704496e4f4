"""A study's methods side by side in each of its cases."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pcadapt_core.results.plots.style import literal, panels, styled
from pcadapt_core.stats.constants import DEFAULT_FDR

# Each measure's title, and its colours: blue is good and orange is bad.
_MEASURES = {
    "average_precision": ("Average precision (%)", "Blues"),
    "power": (f"Power at q < {DEFAULT_FDR} (%)", "Blues"),
    "realised_fdr": (f"Realised FDR at q < {DEFAULT_FDR} (%)", "Oranges"),
    "fdr_75": ("FDR at 75% sensitivity (%)", "Oranges"),
}


@styled
def study_plot(table: pd.DataFrame) -> Figure:
    """Means over replicates, as one table of cases by methods for each measure."""
    cases, methods = list(table["case"].unique()), list(table["method"].unique())
    width = max(7, 1.8 + 0.5 * len(methods))
    figure, axes = panels(
        len(_MEASURES), 2, 1.0 + 0.17 * len(cases), width, sharex=True, sharey=True
    )
    for panel, (measure, (title, colours)) in zip(axes, _MEASURES.items(), strict=True):
        means = table.groupby(["case", "method"])[measure].mean().unstack()
        draw_table(panel, 100 * means.loc[cases, methods].to_numpy(float), colours)
        panel.set_title(title)
        titles = [literal(method) for method in methods]
        panel.set_xticks(range(len(methods)), titles, rotation=45, ha="right", fontsize=7)
    axes[0].set_yticks(range(len(cases)), [literal(case, 40) for case in cases])
    figure.supxlabel(_footnote(table), fontsize=7, color="0.35", x=0.99, ha="right")
    return figure


def draw_table(
    axes: Axes, values: np.ndarray, colours: str, texts: np.ndarray | None = None
) -> None:
    """The `values` are from 0 to 100, and are written in the cells unless there are `texts`."""
    axes.imshow(values, cmap=colours, vmin=0, vmax=100, aspect="auto")
    for (y, x), value in np.ndenumerate(values):
        text = "\N{EN DASH}" if np.isnan(value) else f"{value:.0f}"
        text = text if texts is None else str(texts[y, x])
        colour = "white" if value > 60 else "black"
        axes.text(x, y, text, ha="center", va="center", color=colour, fontsize=7)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)


def _footnote(table: pd.DataFrame) -> str:
    count = table["replicate"].nunique()
    parts = [f"Means of {count} replicates" if count > 1 else "One data set per case"]
    by_region = table.loc[table["unit"] == "region", "case"].unique()
    if len(by_region):
        which = "All cases" if len(by_region) == table["case"].nunique() else "Linked cases"
        parts.append(f"{which} are scored by region")
    parts.append("A dash: nothing is selected, or the method has no q-values or was not run")
    notes = [literal(note, 120) for note in table["note"].unique()] if "note" in table else []
    return ".\n".join([". ".join(parts), *notes]) + "."
