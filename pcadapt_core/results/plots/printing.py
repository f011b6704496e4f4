"""`figures.pdf`: the report's figures for print, one to a page."""

import warnings
from pathlib import Path

import pandas as pd
from matplotlib.backends.backend_pdf import PdfPages

from pcadapt_core.results.plots.overview import available_plots
from pcadapt_core.results.plots.style import house_style
from pcadapt_core.results.result import ScanResult


def write_figures(result: ScanResult, outliers: pd.DataFrame, path: Path) -> None:
    # Fonts are embedded as the file closes, so the style must outlast it.
    with house_style(), warnings.catch_warnings():
        # `font_warnings` says so in the user's terms.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        with PdfPages(path, metadata={"CreationDate": None}) as pages:
            for draw in available_plots(result, outliers).values():
                pages.savefig(draw(), dpi=300)
