"""One replicate of each scenario in detail: Figures 1, 2 and 4."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy.interpolate import RBFInterpolator

from pcadapt_core.results.plots.series import factor_columns
from pcadapt_core.results.plots.style import DIVERGING, SCENARIO_NAMES, panels, series_style, styled
from pcadapt_core.study.evaluate.run import Row
from pcadapt_core.study.evaluate.sweep import Sweep


@styled
def divergence_factors(sweep: Sweep) -> Figure:
    """Figure 1: the population tree, and each factor's value for each individual."""
    factors = sweep.run.factors(sweep.factor_scans("divergence")[0])
    columns, settings = factor_columns(factors), sweep.references["divergence"]
    figure, (tree, *axes) = panels(1 + len(columns), 2, 2.4)
    groups = list(factors.groupby("population"))
    _draw_tree(tree, [str(name) for name, _ in groups], settings["T"], settings["generations"])
    for number, (panel, column) in enumerate(zip(axes, columns, strict=True), start=1):
        for index, (_, group) in enumerate(groups):
            panel.plot(group[column], linestyle="", markersize=2.5, **series_style(index))
        panel.set_xticks([np.mean(group.index) for _, group in groups], [str(n) for n, _ in groups])
        panel.set(xlabel="Individuals, by population", ylabel="Value", title=f"Factor {number}")
    return figure


def _draw_tree(axes: Axes, names: list[str], neutral: int, adaptive: int) -> None:
    root = neutral + adaptive
    axes.plot([0.5, 0.5, 2.5, 2.5], [adaptive, root, root, adaptive], color="0.4", linewidth=2)
    for index, parent in enumerate((0.5, 0.5, 2.5, 2.5)):
        colour = series_style(index)["color"]
        axes.plot([parent, index, index], [adaptive, adaptive, 0], color=colour, linewidth=2)
    axes.axhspan(0, adaptive, color="0.94", zorder=0)
    axes.text(3.2, adaptive / 2, "Selection", va="center")
    axes.text(
        3.2,
        adaptive + neutral / 2,
        f"Drift only: T = {neutral / adaptive:g}\n({neutral} generations)",
        va="center",
    )
    axes.set_xticks(range(4), names)
    axes.set(xlim=(-0.4, 5), ylim=(0, 1.05 * root), ylabel="Generations ago", title="The model")


@styled
def bayes_factors(sweep: Sweep) -> Figure:
    """Figure 2. The SNPs were shuffled for the scan; here the selected ones come first."""
    figure, axes = panels(len(sweep.references), 1, 2.4)
    for panel, scenario in zip(axes, sweep.references, strict=True):
        row = sweep.factor_scans(scenario)[0]
        scores = sweep.run.scores(row).sort_values(
            ["selected", "locus_set"], ascending=[False, True]
        )
        scores = scores.reset_index(drop=True)
        for factor, group in scores.groupby("factor"):
            style = series_style(int(str(factor)) - 1, markersize=2.2, markeredgewidth=0)
            panel.plot(
                group["score"], linestyle="", label=f"Factor {factor:.0f}", rasterized=True, **style
            )
        panel.axvline(scores["selected"].sum() - 0.5, color="black", linewidth=0.8)
        title = f"{SCENARIO_NAMES[scenario]}, K = {row['K']}"
        if row["T"] is not None:
            title += f", T = {row['T'] / sweep.references[scenario]['generations']:g}"
            title += f" ({row['T']} generations)"
        panel.set(xlabel="SNPs; the selected ones are left of the line", title=title, xmargin=0.01)
        panel.text(
            0.99,
            0.8,
            _beside_the_paper(sweep, row),
            transform=panel.transAxes,
            ha="right",
            va="top",
            fontsize=7,
            backgroundcolor="white",
        )
        panel.set_ylabel("$log_{10}$ Bayes factor")
        panel.legend(loc="upper right", ncols=4, markerscale=2.5, columnspacing=0.8)
    return figure


def _beside_the_paper(sweep: Sweep, row: Row) -> str:
    scores = sweep.run.scores(row).query("selected")
    if row["scenario"] == "divergence":
        over_10, over_1 = ((scores["score"] > limit).sum() for limit in (1, 0))
        ours = f"Of {len(scores)} selected, Bayes factor over 10: {over_10}; over 1: {over_1}"
        return f"{ours}\nPaper, of 400 at T = 2: 195 and 305"
    on_gradient = (scores["factor"] == (factor := sweep.gradient_factor(row))).sum()
    ours = f"Of {len(scores)} selected, {on_gradient} are on the gradient's factor, {factor}"
    return f"{ours}\nPaper: all 50, on factor 3"


@styled
def grid_factors(sweep: Sweep) -> Figure:
    """Figure 4. The demes' means are interpolated by a thin-plate spline, a form of kriging."""
    factors = sweep.run.factors(row := sweep.factor_scans("stepping_stone")[0])
    demes = factors.groupby(["x", "y"])[factor_columns(factors)].mean()
    settings = sweep.references["stepping_stone"]
    peak = factors.loc[factors["population"] == f"deme{settings['peak']}", ["x", "y"]].iloc[0]
    x, y = np.meshgrid(*[np.linspace(1, settings["side"], 120)] * 2)
    spline = RBFInterpolator(np.array(demes.index.tolist()), demes.to_numpy(), smoothing=0.5)
    surfaces = spline(np.column_stack([x.ravel(), y.ravel()])).T.reshape(-1, *x.shape)
    figure, axes = panels(len(surfaces), 2, 2.9, 6.8)
    for number, (panel, surface) in enumerate(zip(axes, surfaces, strict=True), start=1):
        reach = np.abs(surface).max()
        levels = MaxNLocator(16, symmetric=True).tick_values(-reach, reach)
        filled = panel.contourf(x, y, surface, levels, cmap=DIVERGING)
        panel.plot(*peak, "*", color="white", markeredgecolor="black", markersize=10)
        panel.set(title=f"Factor {number}", xlabel="x (demes)", ylabel="y (demes)", aspect="equal")
        figure.colorbar(filled, ax=panel, shrink=0.9)
    gradient = sweep.gradient_factor(row)
    axes[gradient - 1].set_title(f"Factor {gradient}: the gradient (paper: factor 3)")
    figure.legend(
        list(axes[0].lines), ["Deme with the strongest selection"], loc="outside lower center"
    )
    return figure
