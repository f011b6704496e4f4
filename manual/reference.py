"""`python -m manual.reference` writes the parts of the manual that the code gives."""

import argparse
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from manual import derived
from pcadapt_core.cli.arguments import build_parser

_DOCS = Path(__file__).parents[1] / "docs"
_OPENING = """# Reference

`python -m manual.reference` writes this page from the code. `pcadapt COMMAND --help` prints the
same flags. In Python an option has its flag's name, with underscores: `--max-missing 0.2` is
`max_missing=0.2`, and `--no-thinning` is `thinning=False`."""
_HEADINGS = {"positional arguments": "arguments", "options": "general"}


def pages() -> dict[Path, str]:
    warnings = _DOCS / "warnings.md"
    return {
        _DOCS / "reference.md": _reference(),
        _DOCS / "constants.tsv": derived.constants(),
        warnings: derived.with_advice(warnings.read_text(encoding="utf-8")),
    }


def _reference() -> str:
    return "\n\n".join([_OPENING, *_commands()]) + "\n"


def _commands() -> Iterator[str]:
    """A group of flags that several commands share is listed under the first."""
    commands: Any = next(action.choices for action in build_parser()._actions if action.choices)
    first_use: dict[str, str] = {}
    for name, command in commands.items():
        yield f"## pcadapt {name}"
        yield command.description
        for group in command._action_groups:
            actions = [action for action in group._group_actions if action.dest != "help"]
            if not actions:
                continue
            title = _HEADINGS.get(group.title, group.title)
            table = "\n".join([f"| {title.capitalize()} | |", "|---|---|", *map(_row, actions)])
            if len(actions) > 3 and first_use.setdefault(table, name) != name:
                owner = first_use[table]
                yield f"{title.capitalize()}: as for [`{owner}`](#pcadapt-{owner})."
            else:
                yield table


def _row(action: argparse.Action) -> str:
    value = "" if action.nargs == 0 else str(action.metavar or action.dest.upper())
    forms = [" ".join([*action.option_strings, form]).strip() for form in value.split("|")]
    text = re.sub(r"([|<*])", r"\\\1", (action.help or "").replace("%%", "%"))
    return f"| {', '.join(f'`{form}`' for form in forms)} | {text} |"


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
