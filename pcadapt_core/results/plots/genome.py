"""Scores and outliers along the genome."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pcadapt_core.common.arrays import Array
from pcadapt_core.common.messages import counted
from pcadapt_core.data.contigs import natural_key
from pcadapt_core.results.plots.axis import GenomeAxis, genome_axis
from pcadapt_core.results.plots.series import (
    COLOURS,
    WINDOWS,
    has_windows,
    heights,
    outlier_series,
    score_label,
    visible,
)
from pcadapt_core.results.plots.style import GREYS, literal, panels, series_style, styled
from pcadapt_core.scanning.result import ScanResult, every_snp

_MOST_LABELS, _MOST_REGIONS = 30, 10
_LINE_POINTS = 1200


@styled
def manhattan(result: ScanResult, outliers: pd.DataFrame) -> Figure:
    """Every tested SNP's score, with the outliers coloured, and any windows as a line."""
    figure, (axes,) = panels(1, 1, 2.8)
    snps = result.snps[result.snps["score"].notna()]
    axis = genome_axis(snps)
    x, y, contig = axis.x, np.asarray(heights(snps), np.float64), axis.contig
    _label_contigs(axes, axis)
    if result.regions is not None:
        _label_regions(axes, result.regions, pd.DataFrame({"x": x, "y": y}, snps["record"]))
    shown = visible(x, y)
    for parity, grey in enumerate(GREYS):
        points = shown[contig[shown] % 2 == parity]
        axes.plot(x[points], y[points], ".", color=grey, markersize=2, rasterized=True)
    if has_windows(snps):
        _draw_windows(axes, axis, snps[WINDOWS].to_numpy())
    for index, name, group in outlier_series(outliers):
        rows = snps.index.get_indexer(group.index)
        rows = rows[visible(x[rows], y[rows])]
        style = series_style(index, markersize=3, markeredgewidth=0)
        axes.plot(x[rows], y[rows], linestyle="", label=f"{name} ({len(group):,})", **style)
    axes.set(ylabel=score_label(result), xmargin=0.01)
    if len(outliers) or has_windows(snps):
        figure.legend(loc="outside upper center", ncols=5, markerscale=1.6)
    return figure


def _draw_windows(axes: Axes, axis: GenomeAxis, neg_log10_p: Array) -> None:
    """Draw the highest window in each pixel or so, with a break between contigs."""
    windows = pd.DataFrame({"contig": axis.contig, "x": axis.x, "y": neg_log10_p}).dropna()
    windows["pixel"] = windows["x"] // (np.ptp(axis.x) / _LINE_POINTS)
    line = windows.loc[windows.groupby(["contig", "pixel"])["y"].idxmax()]
    breaks = np.flatnonzero(np.diff(line["contig"])) + 1
    x, y = (np.insert(line[name].to_numpy(float), breaks, np.nan) for name in ("x", "y"))
    axes.plot(x, y, color=COLOURS[2], linewidth=0.8, label="Windows")


def _label_regions(axes: Axes, regions: pd.DataFrame, points: pd.DataFrame) -> None:
    """Name the best regions by their nearest gene. The `points` are indexed by record."""
    taken: list[tuple[float, float]] = []
    width, height = np.ptp(points["x"]), points["y"].max()
    for region in regions.head(_MOST_REGIONS).to_dict("records"):
        place = points["x"][region["lead_record"]], points["y"][region["lead_record"]]
        if any(
            abs(place[0] - a) < width / 12 and abs(place[1] - b) < height / 15 for a, b in taken
        ):
            continue
        taken.append(place)
        name = region["region"] if pd.isna(region["genes"]) else region["genes"].split(" ")[0]
        axes.annotate(
            literal(name), place, (4, 0), textcoords="offset points", fontsize=6, va="center"
        )


def _label_contigs(axes: Axes, axis: GenomeAxis) -> None:
    names, widths = axis.contigs["name"], axis.widths
    if names.isna().all():
        axes.set_xlabel("Record in the input")
        return
    labelled = np.flatnonzero((widths > 0) & (widths >= widths.sum() / (2 * _MOST_LABELS)))
    labels = [literal(name) for name in names.fillna("none").iloc[labelled]]
    middles = axis.contigs["offset"].to_numpy() + widths / 2
    upright = max(map(len, labels), default=0) * len(labels) < 60
    axes.set_xticks(middles[labelled], labels, rotation=0 if upright else 90, fontsize=6)
    axes.set_xlabel(f"Position on {counted(names.count(), 'contig')}")


@styled
def outliers_per_contig(result: ScanResult, outliers: pd.DataFrame) -> Figure:
    """Each factor's outliers by contig, beside what its number of SNPs predicts (Figure S7)."""
    tested = every_snp(result).tested_by_contig()
    shares = tested[tested > 0] / tested.sum()
    contigs = list(shares.index)
    if len(contigs) > _MOST_LABELS:
        # The counts of a category have a row for contigs without a tested SNP too.
        counts = outliers["chrom"].value_counts().reindex(contigs, fill_value=0)
        contigs = list(counts.nlargest(_MOST_LABELS).index)
    contigs.sort(key=natural_key)
    by_factor = "factor" in outliers and result.regions is None
    groups = list(outliers.groupby("factor")) if by_factor else []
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
