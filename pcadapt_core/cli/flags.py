"""Flags, made from the options that the library declares."""

import argparse
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from pcadapt_core.common.kinds import Kind, Names, Switch
from pcadapt_core.common.messages import in_words
from pcadapt_core.common.options import Option, check_alike
from pcadapt_core.scanning.methods import METHODS


def add_flags(command: argparse.ArgumentParser, title: str, options: Iterable[Option]) -> None:
    """Add a group of flags. One that is not given leaves no trace, and so keeps its default."""
    group = command.add_argument_group(title)
    for option in options:
        # argparse takes the help for a format string.
        help = _with_default(option).replace("%", "%%")
        settings = {"dest": option.name, "default": argparse.SUPPRESS, "help": help, **_use(option)}
        try:
            group.add_argument(_spelling(option), **settings)
        except argparse.ArgumentError:
            raise TypeError(f"two options are named {option.name}; rename the new one") from None


def given(arguments: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    """Return those of the options that the user gave."""
    wanted = set(names)
    return {name: value for name, value in vars(arguments).items() if name in wanted}


def method_options() -> dict[str, list[Option]]:
    """Return the options of all methods, under the names of the methods that take them."""
    declarations: dict[str, dict[str, Option]] = {}
    for method, description in METHODS.items():
        for name, option in description.options.described().items():
            declarations.setdefault(name, {})[method] = option
    groups: dict[str, list[Option]] = {}
    for by_method in declarations.values():
        title = "every method" if len(by_method) == len(METHODS) else in_words(by_method)
        groups.setdefault(title, []).append(_merged(by_method))
    return groups


def _merged(by_method: dict[str, Option]) -> Option:
    """Make one flag of an option that several methods declare, with each one's default."""
    first = next(iter(by_method.values()))
    check_alike(by_method)
    if len({_spelling(option) for option in by_method.values()}) > 1:
        raise TypeError(f"{in_words(by_method)} give the switch {first.name} different defaults")
    exceptions = [
        f"{_shown(option.default)} for {method}"
        for method, option in by_method.items()
        if option.default != first.default
    ]
    if not exceptions:
        return first
    return replace(first, default="; ".join([_shown(first.default), *exceptions]))


def _spelling(option: Option) -> str:
    if len(option.name) == 1:
        return f"-{option.name}"
    is_on = isinstance(option.kind, Switch) and option.default
    return ("--no-" if is_on else "--") + option.name.replace("_", "-")


def _use(option: Option) -> dict[str, Any]:
    if isinstance(option.kind, Switch):
        return {"action": "store_false" if option.default else "store_true"}
    return {
        "action": "extend" if isinstance(option.kind, Names) else "store",
        "metavar": option.kind.metavar,
        "type": lambda text: _parsed(option.kind, text),
    }


def _parsed(kind: Kind, text: str) -> Any:
    try:
        return kind.parse(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected {kind.expected}, not {text!r}") from None


def _with_default(option: Option) -> str:
    if option.default is None or isinstance(option.kind, Switch | Names):
        return option.help
    return f"{option.help} (default: {_shown(option.default)})"


def _shown(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)
