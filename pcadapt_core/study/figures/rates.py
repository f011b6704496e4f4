"""Error rates and fit against a setting: Figures 3 and S1 to S5, and the sweep's heat map."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pcadapt_core.common.messages import counted
from pcadapt_core.results.plots.style import (
    SCENARIO_NAMES,
    literal,
    method_style,
    method_title,
    panels,
    series_style,
    styled,
)
from pcadapt_core.study.evaluate.rates import SENSITIVITIES
from pcadapt_core.study.evaluate.sweep import Sweep

_SWEPT = ["s", "Ne", "migration", "n_per_deme"]
# What the paper's text states, in its own unit of T and in percent.
_PAPERS_RANGES = (
    (0.04, 0, 5, "all methods", "left"),
    (1, 0, 5, "factor model", "right"),
    (1, 20, 30, "$F_{ST}$ and BayeScan", "left"),
)
_PAPERS_ELBOWS = {"divergence": 3, "stepping_stone": 4}
_PAPERS_TEXT: dict[str, Any] = {"textcoords": "offset points", "fontsize": 6.5}
_PAPERS_STAR: dict[str, Any] = {"mec": "black", "mew": 0.6, "ms": 10, "zorder": 3, "clip_on": False}


def _curve(axes: Axes, table: pd.DataFrame, x: str, y: str, sds: int, **style: Any) -> None:
    """Plot the mean of y for each x, with bars of `sds` standard deviations.

    Each curve stands a little to the right of the one before, so that equal ones stay visible.
    """
    summary = table.groupby(x)[y].agg(["mean", "std"]).fillna(0)
    shift = 0.007 * np.ptp(summary.index.to_numpy()) * len(axes.containers)
    axes.errorbar(
        summary.index + shift, summary["mean"], sds * summary["std"], elinewidth=0.8, **style
    )


def _fdr_axis(axes: Axes) -> None:
    top = min(103, max(10, axes.get_ylim()[1]))
    axes.set(ylabel="False discovery rate (%)", ylim=(-0.03 * top, top))


def _by_time(sweep: Sweep, **changes: Any) -> tuple[pd.DataFrame, str]:
    generations = sweep.references["divergence"]["generations"]
    table = sweep.fdr("divergence", T=..., **changes)
    label = f"Neutral divergence time T (1 = {generations} generations)"
    return table.assign(T=table["T"] / generations, fdr=100 * table["fdr"]), label


def _spread_note(figure: Figure, sds: int, count: int, unit: str) -> None:
    figure.supxlabel(
        f"Mean \xb1 {sds} SD of {count} {unit}", fontsize=7, color="0.35", x=0.99, ha="right"
    )


def _papers_ranges(axes: Axes) -> None:
    for T, low, high, methods, side in _PAPERS_RANGES:
        axes.plot([T, T], [low, high], color="0.8", linewidth=9, solid_capstyle="butt", zorder=0)
        text = f"Paper: {low} to {high},\n{methods}"
        # The curves run low, so the text stands above a low bar, and beside the top of a high one.
        offset, edge = ((7, 0), "top") if low else ((0, 2), "bottom")
        axes.annotate(text, (T, high), offset, ha=side, va=edge, **_PAPERS_TEXT)


def _papers_points(axes: Axes, stated: dict[float, dict[int, int]]) -> None:
    """Mark the FDR that the paper states for each sensitivity and x, in our curve's colour."""
    for sensitivity, fdr in stated.items():
        colour = series_style(SENSITIVITIES.index(sensitivity))["color"]
        label = f"Paper, at {sensitivity:.0%}: {' and '.join(map(str, fdr.values()))}"
        axes.plot(list(fdr), list(fdr.values()), "*", color=colour, label=label, **_PAPERS_STAR)


@styled
def fdr_by_time(sweep: Sweep, sensitivities: tuple[float, ...]) -> Figure:
    """Figures 3 and S1."""
    figure, axes = panels(len(sensitivities), 2, 3.1, 6.2 if len(sensitivities) == 1 else 7)
    for panel, sensitivity in zip(axes, sensitivities, strict=True):
        table, label = _by_time(sweep, sensitivity=sensitivity)
        methods = list(table["method"].unique())
        for method in methods:
            rows = table[table["method"] == method]
            name = method_title(method)
            name += f", K = {rows['K'].iloc[0]:.0f}" if rows["K"].notna().any() else ""
            if (count := rows["replicate"].nunique()) < table["replicate"].nunique():
                name += f", {counted(count, 'replicate')}"
            _curve(panel, rows, "T", "fdr", 1, label=name, **method_style(method, methods))
        if sensitivity == 0.5:
            _papers_ranges(panel)
        panel.set(xlabel=label, title=f"Sensitivity {sensitivity:.0%}")
        _fdr_axis(panel)
    # In Figure 3 the paper's marks take the room inside the panel.
    axes[0].legend(loc="upper left", bbox_to_anchor=(1 if len(axes) == 1 else 0, 1), fontsize=7)
    _spread_note(figure, 1, table["replicate"].nunique(), "replicates")
    return figure


@styled
def fdr_by_time_and_K(sweep: Sweep) -> Figure:
    """Figure S2."""
    figure, (axes,) = panels(1, 1, 3.1, 5)
    table, label = _by_time(sweep, K=..., sensitivity=0.5, method="factor")
    for index, (K, rows) in enumerate(table.groupby("K")):
        _curve(axes, rows, "T", "fdr", 1, label=f"K = {K:.0f}", **series_style(index))
    axes.set(xlabel=label, title="Factor model, sensitivity 50%")
    _fdr_axis(axes)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    _spread_note(figure, 1, table["replicate"].nunique(), "replicates")
    return figure


@styled
def mse_by_K(sweep: Sweep, datasets: list[pd.DataFrame]) -> Figure:
    """Figure S3."""
    curves = [(SCENARIO_NAMES[name], sweep.mse(name)) for name in sweep.references]
    curves += [(literal(table["dataset"].iloc[0], 36), table) for table in datasets]
    figure, axes = panels(len(curves), 3 if len(curves) == 3 else 2, 2.5, min(7, 3.5 * len(curves)))
    for panel, scenario in zip(axes, sweep.references, strict=False):
        panel.axvline(_PAPERS_ELBOWS[scenario], color="0.8", label="Paper: it levels off here")
    for panel, (title, table) in zip(axes, curves, strict=True):
        label = f"Mean \xb1 2 SD of {table['chain'].nunique()} chains"
        _curve(panel, table, "K", "mse", 2, label=label, **series_style(0))
        panel.set(xlabel="Number of factors K", ylabel="Mean squared error", title=title)
        panel.xaxis.set_major_locator(MaxNLocator(integer=True))
        panel.legend(fontsize=7)
    return figure


def _by_sensitivity(axes: Axes, table: pd.DataFrame, x: str, sds: int) -> None:
    for index, (sensitivity, rows) in enumerate(
        table.assign(fdr=100 * table["fdr"]).groupby("sensitivity")
    ):
        _curve(
            axes, rows, x, "fdr", sds, label=f"Sensitivity {sensitivity:.0%}", **series_style(index)
        )
    axes.set_xticks(table[x].unique())
    _fdr_axis(axes)


@styled
def grid_fdr_by_K(sweep: Sweep) -> Figure:
    """Figure S4: the spread over chains, as in the paper, and that over replicates."""
    figure, axes = panels(2, 2, 3.0)
    for panel, unit, sds, changes in (
        (axes[0], "chain", 2, {"chain": ..., "replicate": 1}),
        (axes[1], "replicate", 1, {}),
    ):
        table = sweep.fdr("stepping_stone", K=..., method="factor", **changes)
        _papers_points(panel, {0.5: {4: 0}, 0.75: {4: 30}})
        _by_sensitivity(panel, table, "K", sds)
        title = f"Mean \xb1 {sds} SD of {table[unit].nunique()} {unit}s"
        if unit == "chain":
            title += " on one replicate"
        panel.set(xlabel="Number of factors K", title=title)
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5, fontsize=7
    )
    return figure


@styled
def grid_fdr_by_sample_size(sweep: Sweep) -> Figure:
    """Figure S5."""
    figure, (axes,) = panels(1, 1, 3.2, 5.8)
    table = sweep.fdr("stepping_stone", n_per_deme=..., method="factor")
    _papers_points(axes, {0.5: {1: 91, 10: 0}, 0.75: {10: 30}})
    _by_sensitivity(axes, table, "n_per_deme", 1)
    axes.set(xlabel=f"Individuals sampled per deme (K = {table['K'].iloc[0]:.0f})")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=7)
    _spread_note(figure, 1, table["replicate"].nunique(), "replicates")
    return figure


@styled
def heat_map(sweep: Sweep) -> Figure:
    """Mean FDR by T and K: a row per method and per setting of the other swept keys."""
    table = sweep.fdr("divergence", **dict.fromkeys(["T", "K", *_SWEPT], ...)).dropna(subset="K")
    facets = ["method", *(key for key in _SWEPT if table[key].nunique() > 1)]
    groups = list(table.groupby([*facets, "sensitivity"]))
    height = 1.0 + 0.22 * table["K"].nunique()
    figure, axes = panels(len(groups), 3, height, max(7, 1 + 0.9 * table["T"].nunique()))
    for panel, ((method, *values, sensitivity), rows) in zip(axes, groups, strict=True):
        grid = 100 * rows.pivot_table(index="K", columns="T", values="fdr")
        image = panel.imshow(grid, cmap="cividis", vmin=0, vmax=100, origin="lower", aspect="auto")
        for (y, x), value in np.ndenumerate(grid):
            colour = "white" if value < 50 else "black"
            panel.text(x, y, f"{value:.0f}", ha="center", va="center", color=colour, fontsize=7)
        panel.set_xticks(range(grid.shape[1]), [f"{T:.0f}" for T in grid.columns], fontsize=7)
        panel.set_yticks(range(grid.shape[0]), [f"{K:.0f}" for K in grid.index])
        setting = ", ".join(
            f"{key} = {value:g}" for key, value in zip(facets[1:], values, strict=True)
        )
        title = f"{method_title(str(method))}, sensitivity {sensitivity:.0%}\n{setting}"
        panel.set(xlabel="T (generations)", ylabel="K")
        panel.set_title(title.strip(), fontsize=8)
    figure.colorbar(image, ax=axes, label="Mean FDR (%)", aspect=20 * len(axes) / 3)
    return figure
