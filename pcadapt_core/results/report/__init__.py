"""`report.html`: one page that holds its own figures, style and script."""

import base64
import io
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from matplotlib.figure import Figure

from pcadapt_core.results.annotate import Findings
from pcadapt_core.results.plots.overview import available_plots
from pcadapt_core.results.plots.style import save_figure
from pcadapt_core.results.report import wording
from pcadapt_core.results.result import ScanResult
from pcadapt_core.version import __version__

_MOST_ROWS = 500
_ENRICHED_FDR, _ENRICHED_PER_FACTOR = 0.05, 10


def write_report(result: ScanResult, findings: Findings, path: Path) -> None:
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined
    )
    outliers = findings.tables["outliers"]
    plots = available_plots(result, outliers)
    page = environment.get_template("page.html").render(
        result=result,
        version=__version__,
        findings=findings,
        title=wording.title(result),
        read=wording.what_was_read(result),
        statuses=wording.STATUSES,
        captions=wording.CAPTIONS,
        methods=wording.methods_paragraph(result, findings),
        references=wording.references(result, findings),
        images={name: _embedded(draw()) for name, draw in plots.items()},
        tables={name: _shown(table) for name, table in _tables(findings)},
    )
    path.write_text(page, encoding="utf-8", errors="replace")


def _embedded(figure: Figure) -> dict[str, Any]:
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        save_figure(figure, image, "png", dpi=170)
    data = base64.b64encode(image.getvalue()).decode()
    return {"data": data, "width": round(128 * figure.get_figwidth())}


def _tables(findings: Findings) -> Iterator[tuple[str, pd.DataFrame]]:
    for name, table in findings.tables.items():
        if name == "enrichment":
            enriched = table[table["fdr"] < _ENRICHED_FDR]
            table = enriched.groupby("factor", dropna=False).head(_ENRICHED_PER_FACTOR)
        yield name, table.drop(columns=["status", "score"], errors="ignore")


def _shown(table: pd.DataFrame) -> dict[str, Any]:
    """Each cell has its text, and for a number the unrounded value to sort by."""
    head, columns = table[:_MOST_ROWS], []
    for _, column in head.items():
        spec = {"f": ".4g", "i": "d"}.get(column.dtype.kind)
        cells = [
            ("", None)
            if pd.isna(value)
            else (format(value, spec), value)
            if spec
            else (value, None)
            for value in column
        ]
        columns.append(cells)
    numeric = {name: column.dtype.kind in "fi" for name, column in head.items()}
    return {"columns": numeric, "rows": list(zip(*columns, strict=True)), "total": len(table)}
