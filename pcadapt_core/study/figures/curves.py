"""What a design buys: power and FDR against the number of individuals, and against depth."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pcadapt_core.common.messages import InputError
from pcadapt_core.results.plots.style import literal, panels, series_style, styled
from pcadapt_core.stats.constants import DEFAULT_FDR

_AXES = {"n_per_deme": "Individuals per deme", "depth": "Mean depth"}
_MEASURES = {"power": "Power (%)", "realised_fdr": "Realised FDR (%)"}
_SERIES = ["curve", "method", "data"]


@styled
def curves_plot(table: pd.DataFrame) -> Figure:
    """Take a study's replicates. True calls go against individuals, and reads against depth."""
    if "curve" not in table:
        raise InputError("a study has curves only if it lists 'n_per_deme' or 'sequencing'")
    table = table[table["realised_fdr"].notna()]
    parts = {"n_per_deme": table[table["depth"].isna()], "depth": table[table["depth"].notna()]}
    parts = {x: part for x, part in parts.items() if part[x].nunique() > 1} or {
        x: part for x, part in parts.items() if len(part)
    }
    if not parts:
        raise InputError("no method of the study makes calls, so it has no power to draw")
    figure, axes = panels(2 * len(parts), 2, 2.6, 8)
    for row, (x, part) in enumerate(parts.items()):
        pair = axes[2 * row : 2 * row + 2]
        for panel, measure in zip(pair, _MEASURES, strict=True):
            _draw_curves(panel, part, x, measure)
        pair[1].axhline(100 * DEFAULT_FDR, color="0.6", linestyle=":")
        pair[1].legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=7)
    count = table["replicate"].nunique()
    means = f"Means of {count} replicates, with standard errors" if count > 1 else "One replicate"
    note = f"Calls at q < {DEFAULT_FDR}. {means}."
    figure.supxlabel(note, fontsize=7, color="0.35", x=0.99, ha="right")
    return figure


def _draw_curves(panel: Axes, table: pd.DataFrame, x: str, measure: str) -> None:
    keys = [key for key in (*_SERIES, *_AXES) if key != x and table[key].nunique() > 1] or [
        "method"
    ]
    for index, (values, series) in enumerate(table.groupby(keys, sort=False)):
        words = [
            f"{value:g} per deme" if key == "n_per_deme" else literal(value)
            for key, value in zip(keys, values, strict=True)
        ]
        points = 100 * series.groupby(x)[measure].agg(["mean", "sem"])
        style = series_style(index, label=", ".join(words), clip_on=False)
        panel.errorbar(points.index, points["mean"], points["sem"].fillna(0), **style)
    ticks = sorted(table[x].unique())
    panel.set(xscale="log", xlabel=_AXES[x], ylabel=_MEASURES[measure], ylim=(0, 100))
    panel.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    panel.minorticks_off()
