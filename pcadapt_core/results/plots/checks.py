"""Figures that say whether a scan can be trusted."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter, StrMethodFormatter

from pcadapt_core.results.plots.series import COLOURS, p_quantiles
from pcadapt_core.results.plots.style import GREYS, panels, styled
from pcadapt_core.scanning.every_snp import EverySnp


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
