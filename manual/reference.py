"""`python -m manual.reference` writes the parts of the manual that the code gives."""

import argparse
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from manual import derived
from pcadapt_core.cli.arguments import build_parser
from pcadapt_core.common.messages import in_words

_DOCS = Path(__file__).parents[1] / "docs"
_OPENING = """# Reference

This page is made from the code. `pcadapt COMMAND --help` prints the same flags."""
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
    """A flag that several commands share is described under the first, and named under the rest."""
    commands: Any = next(action.choices for action in build_parser()._actions if action.choices)
    described: set[str] = set()
    groups: set[tuple[str, ...]] = set()
    for name, command in commands.items():
        tables, shared = [], []
        for group in command._action_groups:
            actions = {_row(x): x for x in group._group_actions if x.dest != "help"}
            title = _HEADINGS.get(group.title, group.title)
            if len(actions) > 3 and tuple(actions) in groups:
                shared.append(f'the flags under "{title.capitalize()}"')
                continue
            rows = [row for row in actions if row not in described]
            known = [_name(actions[row]) for row in actions if row in described]
            if known and name == "scan" and group.title not in _HEADINGS:
                # This group's title says which methods take its flags, so it must stay.
                rows.append(f"| {', '.join(known)} | as above |")
            else:
                shared += known
            if rows:
                tables.append("\n".join([f"| {title.capitalize()} | |", "|---|---|", *rows]))
            groups.add(tuple(actions))
            described.update(actions)
        yield f"## pcadapt {name}"
        yield command.description + (f" As above, it takes {in_words(shared)}." if shared else "")
        yield from tables


def _name(action: argparse.Action) -> str:
    return f"`{action.option_strings[0] if action.option_strings else action.metavar}`"


def _row(action: argparse.Action) -> str:
    value = "" if action.nargs == 0 else str(action.metavar or action.dest.upper())
    forms = [" ".join([*action.option_strings, form]).strip() for form in value.split("|")]
    text = re.sub(r"([|<*])", r"\\\1", (action.help or "").replace("%%", "%"))
    return f"| {', '.join(f'`{form}`' for form in forms)} | {text} |"


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
