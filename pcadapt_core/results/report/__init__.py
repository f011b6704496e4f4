"""`report.html`: one page that holds its own data, style, script and plotting library."""

import base64
import functools
import gzip
import json
from importlib import resources
from pathlib import Path
from typing import Any

import jinja2
from isal import igzip

from pcadapt_core.results.annotate import Findings
from pcadapt_core.results.report import answer, wording
from pcadapt_core.results.report.content import page_content
from pcadapt_core.results.report.values import Limits
from pcadapt_core.scanning.result import ScanResult
from pcadapt_core.version import __version__

# As text this takes a third more. With the library's 2 MB, the page stays under 8 MB.
_MOST_PACKED_BYTES = 4_200_000


def template(name: str) -> jinja2.Template:
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined
    )
    return environment.get_template(name)


def write_report(result: ScanResult, findings: Findings, path: Path) -> None:
    content, packed = _packed_content(result, findings)
    page = template("page.html").render(
        result=result,
        version=__version__,
        findings=findings,
        tables=content["tables"],
        genome_is_placed=content["genome"]["nContigs"] > 0,
        has_windows=content["genome"]["snps"]["windows"] is not None,
        answer=answer.the_answer(result, findings),
        title=wording.title(result),
        unit=wording.unit(result),
        read=wording.what_was_read(result),
        statuses=wording.STATUSES,
        methods=wording.methods_paragraph(result, findings),
        references=wording.references(result, findings),
        library=base64.b64encode(_packed_library()).decode(),
        content=base64.b64encode(packed).decode(),
    )
    path.write_text(page, encoding="utf-8", errors="replace")


@functools.cache
def _packed_library() -> bytes:
    script = resources.files("plotly") / "package_data" / "plotly.min.js"
    return igzip.compress(script.read_bytes(), 3, mtime=0)


def _packed_content(result: ScanResult, findings: Findings) -> tuple[dict[str, Any], bytes]:
    """Return the content, also compressed. Long names can make it hold less, to stay small."""
    for share in (1, 1 / 2, 1 / 4, 1 / 16):
        content = page_content(result, findings, Limits().scaled(share))
        text = json.dumps(content, allow_nan=False, separators=(",", ":"))
        if len(packed := gzip.compress(text.encode(), 4, mtime=0)) <= _MOST_PACKED_BYTES:
            break
    return content, packed
