"""How a result shows itself in a notebook."""

import base64
import io
import warnings

import pandas as pd

from pcadapt_core.results.annotate import Annotator
from pcadapt_core.results.plots.genome import manhattan
from pcadapt_core.results.plots.style import save_figure
from pcadapt_core.results.report import template
from pcadapt_core.results.report.answer import the_answer
from pcadapt_core.scanning.result import ScanResult

_ROWS = 10
_OF_REGIONS = (
    "region",
    "chrom",
    "start",
    "end",
    "n_snps",
    "lead_id",
    "qvalue",
    "flags",
    "carriers",
    "genes",
)


def notebook_html(result: ScanResult) -> str:
    """Return the report's opening, the Manhattan plot and the best rows, without any script."""
    findings = Annotator({}).findings(result)
    outliers = findings.tables["outliers"]
    best = outliers if result.regions is None else result.regions.filter(_OF_REGIONS)
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        save_figure(manhattan(result, outliers), image, "png", dpi=150)
    shown = best[:_ROWS].dropna(axis="columns", how="all").astype(object)
    return template("page.notebook.html").render(
        answer=the_answer(result, findings),
        image=base64.b64encode(image.getvalue()).decode(),
        table=shown.map(_cell).to_html(index=False, border=0) if len(shown) else "",
        more=["snps", "factors", "outliers()", *(f'tables["{name}"]' for name in result.tables)],
    )


def _cell(value: object) -> str:
    if value is pd.NA or value is None or value != value:
        return ""
    return f"{value:.4g}" if isinstance(value, float) else str(value)
