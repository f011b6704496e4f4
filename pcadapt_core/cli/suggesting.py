"""A parser that answers a mistyped command or flag with the one that was probably meant."""

import argparse
import sys
from collections.abc import Iterable
from typing import Any, NoReturn

from pcadapt_core.common.words import near_miss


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
