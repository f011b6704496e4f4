"""Figures that say whether a scan can be trusted."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter, StrMethodFormatter

from pcadapt_core.results.plots.genome import visible
from pcadapt_core.results.plots.style import COLOURS, GREYS, panels, styled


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
def calibration(snps: pd.DataFrame) -> Figure:
    """The p-values, which are uniform for neutral SNPs, as a histogram and a quantile plot."""
    observed = np.sort(snps["neg_log10_p"].dropna().to_numpy())
    expected = -np.log10(1 - (np.arange(len(observed)) + 0.5) / len(observed))
    figure, (histogram, quantiles) = panels(2, 2, 2.4)
    counts, edges = np.histogram(10.0**-observed, 40, (0, 1))
    histogram.stairs(counts, edges, fill=True, color=COLOURS[0])
    histogram.axhline(counts.mean(), color="black", linewidth=0.8)
    histogram.set(xlabel="p", ylabel="SNPs")
    shown = visible(expected, observed)
    quantiles.plot(expected[shown], observed[shown], ".", color=COLOURS[0])
    quantiles.axline((0, 0), slope=1, color="black", linewidth=0.8)
    quantiles.set(xlabel="Expected $-log_{10}$ p", ylabel="Observed $-log_{10}$ p")
    return figure
