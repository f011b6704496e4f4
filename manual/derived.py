"""The parts of the manual that the code gives: its checks' advice, and its constants."""

import dataclasses
import importlib
import re
from collections.abc import Iterator
from pathlib import Path

import pcadapt_core
from pcadapt_core.checks import CHECKS

_PACKAGE = Path(pcadapt_core.__file__).parent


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
    lines = ["module\tname\tvalue\tmeaning\tsource"]
    for module, tuning in tunings():
        for field in dataclasses.fields(tuning):
            values = field.default if isinstance(field.default, tuple) else [field.default]
            shown = "; ".join(f"{x:g}" for x in values)
            cells = [module, field.name, shown, field.metadata["meaning"], field.metadata["source"]]
            lines.append("\t".join(cells))
    return "\n".join([*lines, ""])
