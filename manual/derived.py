"""The parts of the manual that the code gives: its checks' advice, and its constants."""

import dataclasses
import importlib
import re
from collections.abc import Iterator
from pathlib import Path

import pcadapt_core
from pcadapt_core.checks import CHECKS

_PACKAGE = Path(pcadapt_core.__file__).parent
_CONSTANTS = """# Constants

These numbers can change an answer, and are not options. `python -m manual.reference` writes this
page from each module's `Tuning`, and `run.json` has those of a scan under `estimates.tuning`. A row
that starts with "and" or "or" goes on from the one above. Where no source is given, the number was
chosen [during development](model.md#what-guided-it). `stats/constants.py` has the few that all
tests share, and [the factor model's priors](model.md#the-factor-model) are the paper's.
"""


def with_advice(page: str) -> str:
    """Return docs/warnings.md with its tables of flags and of statuses made anew."""
    for heading, kind in (("Flag", "flags"), ("Status", "statuses")):
        rows = [f"| {heading} | What was seen | Likely cause | What to do |", "|---|---|---|---|"]
        for check in CHECKS.values():
            rows += [f"| `{name}` | {' | '.join(x)} |" for name, x in getattr(check, kind).items()]
        table = re.search(rf"^\| {heading} \|.*\n(\|.*\n)+", page, re.MULTILINE)
        assert table is not None
        page = page.replace(table[0], "\n".join(rows) + "\n")
    return page


def tunings() -> Iterator[tuple[str, type]]:
    for path in sorted(_PACKAGE.rglob("*.py")):
        if "\nclass Tuning:" in path.read_text(encoding="utf-8"):
            name = ".".join(path.relative_to(_PACKAGE).with_suffix("").parts)
            yield name, importlib.import_module(f"pcadapt_core.{name}").Tuning


def constants() -> str:
    lines = [_CONSTANTS]
    for module, tuning in tunings():
        lines += [f"## {module}", "", "| Name | Value | Meaning | Source |", "|---|--:|---|---|"]
        for field in dataclasses.fields(tuning):
            values = field.default if isinstance(field.default, tuple) else [field.default]
            shown = "; ".join(f"{x:,}" if isinstance(x, int) else f"{x:.4g}" for x in values)
            meaning = field.metadata["meaning"].replace("|", "\\|")
            lines.append(f"| `{field.name}` | {shown} | {meaning} | {field.metadata['source']} |")
        lines.append("")
    return "\n".join(lines)
