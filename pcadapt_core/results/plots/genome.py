"""Scores and outliers along the genome."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from pcadapt_core.common.words import counted
from pcadapt_core.data.contigs import natural_key
from pcadapt_core.data.tables import is_placed
from pcadapt_core.methods import METHODS
from pcadapt_core.results.plots.style import GREYS, literal, panels, series_style, styled
from pcadapt_core.results.result import ScanResult

_MOST_LABELS = 30


def score_label(result: ScanResult) -> str:
    return METHODS[result.method].score_label if result.method in METHODS else "score"


def visible(x: NDArray[np.float64], y: NDArray[np.float64]) -> NDArray[np.intp]:
    """Keep one point per pixel or so, which looks the same however many SNPs there are."""
    if len(x) == 0:
        return np.arange(0)
    cells = [((v - v.min()) / (np.ptp(v) or 1) * n).astype(int) for v, n in ((x, 1200), (y, 300))]
    return np.flatnonzero(~pd.Series(cells[0] * 1000 + cells[1]).duplicated())


@styled
def manhattan(result: ScanResult, outliers: pd.DataFrame) -> Figure:
    """Every tested SNP's score, with the outliers coloured by factor."""
    figure, (axes,) = panels(1, 1, 2.8)
    snps = result.snps[result.snps["score"].notna()]
    x, contig = _genome_axis(axes, snps)
    y = snps["score"].to_numpy()
    shown = visible(x, y)
    for parity, grey in enumerate(GREYS):
        points = shown[contig[shown] % 2 == parity]
        axes.plot(x[points], y[points], ".", color=grey, markersize=2, rasterized=True)
    groups = outliers.groupby("factor") if "factor" in outliers else [(1, outliers)]
    for factor, group in groups:
        rows = snps.index.get_indexer(group.index)
        rows = rows[visible(x[rows], y[rows])]
        name = f"Factor {factor}" if "factor" in outliers else "Outliers"
        style = series_style(int(str(factor)) - 1, markersize=3, markeredgewidth=0)
        axes.plot(x[rows], y[rows], linestyle="", label=f"{name} ({len(group):,})", **style)
    axes.set(ylabel=score_label(result), xmargin=0.01)
    if len(outliers):
        figure.legend(loc="outside upper center", ncols=5, markerscale=1.6)
    return figure


def _genome_axis(axes: Axes, snps: pd.DataFrame) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    """Lay the contigs end to end, then the unplaced SNPs. Returns x and contig numbers."""
    placed = is_placed(snps)
    if not placed.any():
        axes.set_xlabel("Record in the input")
        return snps["record"].to_numpy(float), np.zeros(len(snps), np.intp)
    spans = snps[placed].groupby("chrom", observed=True)["pos"].agg(["min", "max"])
    spans = spans.loc[sorted(spans.index, key=natural_key)]
    lengths = (spans["max"] - spans["min"] + 1).to_numpy(float)
    lengths += lengths.mean() / 50
    starts = np.cumsum(lengths) - lengths
    contig = np.where(
        placed, spans.index.astype(str).get_indexer(pd.Index(snps["chrom"].astype(str))), -1
    )
    x = (starts - spans["min"].to_numpy())[contig] + snps["pos"].to_numpy()
    names, middles = list(spans.index), list(starts + lengths / 2)
    if not placed.all():
        step = lengths.sum() / placed.sum()
        x[~placed], contig[~placed] = lengths.sum() + step * np.arange((~placed).sum()), len(spans)
        names, middles = [*names, "none"], [*middles, x[~placed].mean()]
        lengths = np.append(lengths, step * (~placed).sum())
    labelled = np.flatnonzero(lengths >= lengths.sum() / (2 * _MOST_LABELS))
    labels = [literal(names[index]) for index in labelled]
    upright = max(map(len, labels), default=0) * len(labels) < 60
    axes.set_xticks(np.array(middles)[labelled], labels, rotation=0 if upright else 90, fontsize=6)
    axes.set_xlabel(f"Position on {counted(len(spans), 'contig')}")
    return x, contig


@styled
def outliers_per_contig(result: ScanResult, outliers: pd.DataFrame) -> Figure:
    """Each factor's outliers by contig, beside what its number of SNPs predicts (Figure S7)."""
    shares = result.snps["chrom"][result.snps["score"].notna()].value_counts(normalize=True)
    shares = shares[shares > 0]
    contigs = list(shares.index)
    if len(contigs) > _MOST_LABELS:
        contigs = list(outliers["chrom"].value_counts().index[:_MOST_LABELS])
    contigs.sort(key=natural_key)
    groups = list(outliers.groupby("factor")) if "factor" in outliers else []
    figure, axes = panels(len(groups) or 1, 2, 2.0)
    for panel, (factor, group) in zip(axes, groups or [(0, outliers)], strict=True):
        counts = group["chrom"].value_counts().reindex(contigs, fill_value=0)
        colour = series_style(max(int(str(factor)) - 1, 0))["color"]
        panel.bar(range(len(contigs)), counts, color=colour)
        panel.plot(
            shares[contigs].to_numpy() * len(group), "k_", label="Expected from the number of SNPs"
        )
        panel.set_xticks(range(len(contigs)), map(literal, contigs), rotation=90, fontsize=6)
        panel.set(ylabel="Outliers", title=f"Factor {factor!s}" if factor else "")
        panel.set_ylim(0, max(1, panel.get_ylim()[1]))
        panel.yaxis.set_major_locator(MaxNLocator(integer=True, nbins=5))
    label = "Contig"
    if len(contigs) < len(shares):
        label += f" (the {len(contigs)} of {len(shares):,} with most outliers)"
    figure.supxlabel(label, fontsize=8)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right")
    return figure
