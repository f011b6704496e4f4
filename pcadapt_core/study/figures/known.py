"""The known loci of real data: each method's rank for them, and how much else it calls."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pcadapt_core.results.plots.style import literal, panels, styled
from pcadapt_core.study.figures.study import draw_table

_DASH = "\N{EN DASH}"
_FULL_COLOUR = 0.2  # A share of all SNPs.


@styled
def known_loci_plot(table: pd.DataFrame) -> Figure:
    names = table["case"] + (": " + table["locus"]).fillna("")
    rows, methods = list(names.unique()), list(table["method"].unique())

    def cells(values: pd.Series) -> np.ndarray:
        spread = values.set_axis(pd.MultiIndex.from_arrays([names, table["method"]])).unstack()
        return spread.loc[rows, methods].to_numpy()

    figure, (ranks, shares) = panels(2, 2, 1.3 + 0.2 * len(rows), 3 + len(methods), sharey=True)
    is_called = table["called"].fillna(0).astype(bool)
    words = table["rank"].map("{:,.0f}".format, na_action="ignore").astype("string")
    words += is_called.map({True: "*", False: ""})
    draw_table(ranks, cells(80.0 * is_called).astype(float), "Blues", _or_dash(cells(words)))
    ranks.set_title("Rank among peaks (* called)")
    share = table["share_called"]
    words = (100 * share).map("{:.1f}".format, na_action="ignore")
    colours = cells(100 * share / _FULL_COLOUR).astype(float)
    draw_table(shares, colours, "Oranges", _or_dash(cells(words)))
    shares.set_title("SNPs called (%)")
    for panel in (ranks, shares):
        titles = [literal(method) for method in methods]
        panel.set_xticks(range(len(methods)), titles, rotation=45, ha="right", fontsize=7)
    ranks.set_yticks(range(len(rows)), [literal(row, 44) for row in rows])
    return figure


def _or_dash(words: np.ndarray) -> np.ndarray:
    return np.where(pd.isna(words), _DASH, words)
