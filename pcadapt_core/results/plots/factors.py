"""Figures of the factors, and those that say whether a scan can be trusted."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter, StrMethodFormatter

from pcadapt_core.results.plots.series import COLOURS, p_quantiles
from pcadapt_core.results.plots.style import DIVERGING, GREYS, literal, panels, series_style, styled
from pcadapt_core.scanning.every_snp import EverySnp

_MOST_IN_LEGEND = 14


def _title(column: str) -> str:
    return column.replace("factor_", "Factor ")


@styled
def factor_plot(factors: pd.DataFrame, columns: Sequence[str]) -> Figure:
    """Pairs of factors; or, with one factor or many populations, each factor by population."""
    groups = list(factors.groupby("population", sort=False)) if "population" in factors else []
    if len(groups) > _MOST_IN_LEGEND or (groups and len(columns) == 1):
        return _strips([(str(name), group) for name, group in groups], columns)
    table = factors.assign(Individual=np.arange(1, len(factors) + 1))
    names = ["Individual", *columns] if len(columns) == 1 else list(columns)
    pairs = [
        (names[min(i, len(names) - 2)], names[min(i + 1, len(names) - 1)])
        for i in range(0, len(names), 2)
    ]
    figure, axes = panels(
        len(pairs), 3, 2.8 if len(pairs) < 3 else 2.3, 7 if len(pairs) > 1 else 4.8
    )
    for panel, (x, y) in zip(axes, pairs, strict=True):
        for index, (_, group) in enumerate(groups or [("", factors)]):
            rows = table.loc[group.index]
            panel.plot(
                rows[x], rows[y], linestyle="", alpha=0.75, markeredgewidth=0, **series_style(index)
            )
        panel.set(xlabel=_title(x), ylabel=_title(y))
    if groups:
        labels = [literal(name) for name, _ in groups]
        figure.legend(list(axes[0].lines), labels, loc="outside right upper", title="Population")
    return figure


def _strips(groups: list[tuple[str, pd.DataFrame]], columns: Sequence[str]) -> Figure:
    groups = sorted(groups, key=lambda named: named[1][columns[0]].mean())
    figure, axes = panels(len(columns), 1, 1.1, sharex=True)
    figure.set_figheight(1.1 * len(columns) + 1.2)
    x = np.concatenate(
        [i + np.linspace(-0.3, 0.3, len(g) + 2)[1:-1] for i, (_, g) in enumerate(groups)]
    )
    odd = np.round(x) % 2 == 1
    ordered = pd.concat([group for _, group in groups])
    for panel, column in zip(axes, columns, strict=True):
        for shade, rows in enumerate((~odd, odd)):
            panel.plot(x[rows], ordered[column][rows], ".", markersize=2.5, color=COLOURS[shade])
        panel.set(ylabel=_title(column), xmargin=0.01)
    step = math.ceil(len(groups) / 70)
    labels = [literal(name) for name, _ in groups[::step]]
    axes[-1].set_xticks(range(0, len(groups), step), labels, rotation=90, fontsize=6)
    return figure


@styled
def factor_map(factors: pd.DataFrame, columns: Sequence[str]) -> Figure:
    """Each factor's mean at each sampling site (Figures 5 and S6)."""
    sites = factors.groupby(["longitude", "latitude"])[list(columns)].mean().reset_index()
    figure, axes = panels(len(columns), 2, 2.2, 7 if len(columns) > 1 else 4)
    for panel, column in zip(axes, columns, strict=True):
        drawn = sites.iloc[sites[column].abs().argsort()]
        reach = drawn[column].abs().max()
        dots = panel.scatter(
            drawn["longitude"],
            drawn["latitude"],
            c=drawn[column],
            s=34 if len(sites) < 100 else 12,
            cmap=DIVERGING,
            clim=(-reach, reach),
            edgecolors="0.25",
            linewidths=0.4,
        )
        panel.set(title=_title(column), xlabel="Longitude", ylabel="Latitude")
        panel.grid(color="0.92", linewidth=0.5)
        panel.set_axisbelow(True)
        figure.colorbar(dots, ax=panel, aspect=25)
    return figure


@styled
def k_curve(curve: pd.DataFrame) -> Figure:
    """The paper's MSE, and each component beside what noise would give."""
    figure, (error, spectrum) = panels(2, 2, 2.4)
    error.plot(curve["K"], curve["mse"], "o-", color=COLOURS[0])
    error.set(xlabel="Number of factors K", ylabel="Mean squared error")
    spectrum.plot(curve["K"], curve["eigenvalue"], "o-", color=COLOURS[0], label="Factor")
    spectrum.plot(curve["K"], curve["noise_threshold"], "s--", color=COLOURS[1], label="Threshold")
    spectrum.set(xlabel="Factor", ylabel="Variance, relative to noise", yscale="log")
    spectrum.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    wide = curve["eigenvalue"].max() > 10
    spectrum.yaxis.set_minor_formatter(NullFormatter() if wide else StrMethodFormatter("{x:g}"))
    for panel in (error, spectrum):
        panel.axvline(
            curve["K"][curve["chosen"]].item(), color=GREYS[1], zorder=0, label="Chosen K"
        )
        panel.xaxis.set_major_locator(MaxNLocator(integer=True))
    spectrum.legend()
    return figure


@styled
def calibration(snps: EverySnp) -> Figure:
    """The p-values, which are uniform for neutral SNPs, as a histogram and a quantile plot."""
    figure, (histogram, quantiles) = panels(2, 2, 2.4)
    counts = snps.p_values.counts
    histogram.stairs(counts, np.linspace(0, 1, len(counts) + 1), fill=True, color=COLOURS[0])
    histogram.axhline(counts.mean(), color="black", linewidth=0.8)
    histogram.set(xlabel="p", ylabel="SNPs")
    quantiles.plot(*p_quantiles(snps.p_values), ".", color=COLOURS[0])
    quantiles.axline((0, 0), slope=1, color="black", linewidth=0.8)
    quantiles.set(xlabel="Expected $-log_{10}$ p", ylabel="Observed $-log_{10}$ p")
    return figure
