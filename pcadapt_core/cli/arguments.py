"""The command line's grammar. Its flags come from the options that the library declares."""

import argparse
import sys
from collections.abc import Iterable
from typing import Any, NoReturn

from pcadapt_core.cli.flags import add_flags, method_options
from pcadapt_core.common.kinds import Switch
from pcadapt_core.common.messages import in_words, near_miss
from pcadapt_core.formats.options import FilterOptions, ReadOptions
from pcadapt_core.model.options import ScanOptions
from pcadapt_core.results.options import AnnotateOptions
from pcadapt_core.scanning.methods import DEFAULT_METHOD, METHODS, usual_spelling
from pcadapt_core.version import __version__


def build_parser() -> argparse.ArgumentParser:
    parser = SuggestingParser(prog="pcadapt", description="Find loci under local adaptation.")
    parser.add_argument("--version", action="version", version=f"pcadapt-core {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, (summary, define) in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        define(command)
        command.add_argument("--quiet", action="store_true", help="print only warnings and errors")
    return parser


def _scan(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--method",
        default=DEFAULT_METHOD,
        type=lambda name: usual_spelling(name.lower()),
        help=f"{in_words(METHODS, 'or')} (default: {DEFAULT_METHOD})",
    )
    for title, options in method_options().items():
        add_flags(command, title, options)
    _add_reading(command)
    _add_reporting(command)


def _find(command: argparse.ArgumentParser) -> None:
    command.set_defaults(command="scan", method="find")
    options = METHODS["find"].options.described().values()
    steps = [option for option in options if isinstance(option.kind, Switch)]
    add_flags(command, "settings", [option for option in options if option not in steps])
    add_flags(command, "turning a step off", steps)
    _add_reading(command)
    _add_reporting(command)


def _annotate(command: argparse.ArgumentParser) -> None:
    command.add_argument("result", metavar="RESULT", help="the folder that a scan wrote")
    command.add_argument("--out", metavar="DIR", help="the folder to write (default: RESULT)")
    _add_reporting(command)


def _export(command: argparse.ArgumentParser) -> None:
    _add_reading(command)
    add_flags(command, "rare alleles", [ScanOptions.described()["min_maf"]])


def _example(command: argparse.ArgumentParser) -> None:
    command.add_argument("--out", required=True, metavar="DIR", help="the folder to write")
    add_flags(command, "settings", [ScanOptions.described()["seed"]])
    command.set_defaults(seed=ScanOptions.described()["seed"].default)


def _add_reading(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "input", nargs="+", metavar="INPUT", help="genotypes, in one file or one per chromosome"
    )
    command.add_argument("--out", required=True, metavar="DIR", help="the folder to write")
    filters, every = FilterOptions.described(), ReadOptions.described()
    add_flags(command, "input", [every[name] for name in every if name not in filters])
    add_flags(command, "filters", filters.values())


def _add_reporting(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--no-report",
        action="store_true",
        help="do not write report.html, figures.pdf or tables.xlsx",
    )
    add_flags(command, "outliers and annotation", AnnotateOptions.described().values())


_COMMANDS = {
    "find": ("Find the regions under local adaptation, with no choices to make.", _find),
    "scan": ("Score every SNP by a method of your choice, and write tables and a report.", _scan),
    "annotate": (
        "Choose a finished scan's outliers anew, and add genes, gene sets or traits.",
        _annotate,
    ),
    "export": ("Write genotypes in BayeScan's format.", _export),
    "example": ("Write a small simulated data set to try, and the truth about it.", _example),
}


class SuggestingParser(argparse.ArgumentParser):
    """The parsers of its commands are of this class too, and each judges its own words."""

    _words: list[str]

    def parse_known_args(self, args: Iterable[str] | None = None, namespace: Any = None) -> Any:
        self._words = list(sys.argv[1:] if args is None else args)
        arguments, unknown = super().parse_known_args(self._words, namespace)
        if unknown:
            self.error(f"unrecognized arguments: {' '.join(unknown)}")
        return arguments, unknown

    def error(self, message: str) -> NoReturn:
        """Say it in two lines: the whole usage would bury the message."""
        self.exit(2, f"{self.prog}: error: {message}{self._hint()}\nSee {self.prog} --help\n")

    def _hint(self) -> str:
        commands = [name for action in self._actions for name in action.choices or []]
        if commands and self._words and not self._words[0].startswith("-"):
            return "" if self._words[0] in commands else near_miss(self._words[0], commands)
        flags = [flag for action in self._actions for flag in action.option_strings]
        typed = [word.partition("=")[0] for word in self._words if word.startswith("-")]
        hints = (near_miss(word, flags) for word in typed if word not in flags)
        return next(filter(None, hints), "")
