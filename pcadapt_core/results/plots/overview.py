"""The figures that a result has, and `figures.pdf`, which holds them one to a page."""

import io
import os
import pickle
import sys
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from pcadapt_core.data.tables import is_placed
from pcadapt_core.results.plots import factors, genome
from pcadapt_core.results.plots.series import factor_columns
from pcadapt_core.results.plots.style import house_style, panels, save_figure
from pcadapt_core.scanning.result import ScanResult, every_snp


def available_plots(result: ScanResult, outliers: pd.DataFrame) -> dict[str, Callable[[], Figure]]:
    plots: dict[str, Callable[[], Figure]] = {
        "manhattan": partial(genome.manhattan, result, outliers)
    }
    if is_placed(outliers).any():
        plots["contigs"] = partial(genome.outliers_per_contig, result, outliers)
    if columns := factor_columns(result.factors):
        plots["factors"] = partial(factors.factor_plot, result.factors, columns)
        if has_coordinates(result):
            plots["map"] = partial(factors.factor_map, result.factors, columns)
    if result.k_curve is not None:
        plots["k_curve"] = partial(factors.k_curve, result.k_curve)
    if "neg_log10_p" in result.snps:
        plots["calibration"] = partial(factors.calibration, every_snp(result))
    return plots


def has_coordinates(result: ScanResult) -> bool:
    return bool(result.factors.reindex(columns=["longitude", "latitude"]).notna().all(axis=1).any())


def write_figures(result: ScanResult, outliers: pd.DataFrame, path: Path) -> None:
    # Fonts are embedded as the file closes, so the style must outlast it.
    with house_style(), warnings.catch_warnings():
        # `font_warnings` says so in the user's terms.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        with PdfPages(path, metadata={"CreationDate": None}) as pages:
            for draw in available_plots(result, outliers).values():
                pages.savefig(_laid_out(draw()), dpi=300)


def _laid_out(figure: Figure) -> Figure:
    """Left to lay a figure out by itself, `savefig` would draw it twice."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    figure.set_layout_engine(None)
    return figure


def serve() -> None:
    """Be the process of a `Printer`. A first figure loads the fonts and their code."""
    with house_style():
        figure, (axes,) = panels(1, 1, 1)
        axes.set_ylabel("$-log_{10}$ p")
    save_figure(figure, io.BytesIO(), "pdf")
    write_figures(*pickle.load(sys.stdin.buffer))
    os._exit(0)  # The command is waiting, and nothing needs tidying.
