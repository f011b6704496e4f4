"""Figures that say whether a scan can be trusted."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter, StrMethodFormatter
from numpy.typing import NDArray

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


def p_histogram(snps: pd.DataFrame) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """Return the number of SNPs in each bin of p-values, and the bins' edges."""
    return np.histogram(10.0 ** -snps["neg_log10_p"].dropna().to_numpy(), 40, (0, 1))


def p_quantiles(snps: pd.DataFrame) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return the expected and the observed -log10 p, for as many SNPs as can be told apart."""
    observed = np.sort(snps["neg_log10_p"].dropna().to_numpy())
    expected = -np.log10(1 - (np.arange(len(observed)) + 0.5) / len(observed))
    shown = visible(expected, observed)
    return expected[shown], observed[shown]


@styled
def calibration(snps: pd.DataFrame) -> Figure:
    """The p-values, which are uniform for neutral SNPs, as a histogram and a quantile plot."""
    figure, (histogram, quantiles) = panels(2, 2, 2.4)
    counts, edges = p_histogram(snps)
    histogram.stairs(counts, edges, fill=True, color=COLOURS[0])
    histogram.axhline(counts.mean(), color="black", linewidth=0.8)
    histogram.set(xlabel="p", ylabel="SNPs")
    quantiles.plot(*p_quantiles(snps), ".", color=COLOURS[0])
    quantiles.axline((0, 0), slope=1, color="black", linewidth=0.8)
    quantiles.set(xlabel="Expected $-log_{10}$ p", ylabel="Observed $-log_{10}$ p")
    return figure
