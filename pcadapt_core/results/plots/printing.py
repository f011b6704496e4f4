"""`figures.pdf`: the report's figures for print, one to a page."""

import gc
import io
import os
import pickle
import sys
import warnings
from pathlib import Path

import pandas as pd
from matplotlib.backends.backend_pdf import PdfPages

from pcadapt_core.results.plots.overview import available_plots
from pcadapt_core.results.plots.style import house_style, panels, save_figure
from pcadapt_core.results.result import ScanResult


def write_figures(result: ScanResult, outliers: pd.DataFrame, path: Path) -> None:
    # Fonts are embedded as the file closes, so the style must outlast it.
    with house_style(), warnings.catch_warnings():
        # `font_warnings` says so in the user's terms.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        with PdfPages(path, metadata={"CreationDate": None}) as pages:
            for draw in available_plots(result, outliers).values():
                pages.savefig(draw(), dpi=300)


def serve() -> None:
    """Be the process of a `Printer`. A first figure loads the fonts and their code."""
    gc.disable()
    with house_style():
        figure, (axes,) = panels(1, 1, 1)
        axes.set_ylabel("$-log_{10}$ p")
    save_figure(figure, io.BytesIO(), "pdf")
    write_figures(*pickle.load(sys.stdin.buffer))
    os._exit(0)  # The command is waiting, and nothing needs tidying.
