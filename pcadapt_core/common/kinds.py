"""The kinds of value that an option can take.

A kind knows how its values are typed on the command line, which are valid, and how to say so in a
message and in a JSON schema.
"""

import math
import os
from abc import ABC, abstractmethod
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

Schema = dict[str, Any]


class Kind(ABC):
    metavar = "VALUE"

    @property
    @abstractmethod
    def expected(self) -> str:
        """The valid values, in words that follow "must be"."""

    @abstractmethod
    def accepts(self, value: Any) -> bool: ...

    @abstractmethod
    def schema(self) -> Schema: ...

    def parse(self, text: str) -> Any:
        """Read a word of the command line, or raise `ValueError`. Its range is checked later."""
        return text

    def plain(self, value: Any) -> Any:
        """Return the usual form of a value that a program gave in another, such as NumPy's."""
        return value.item() if getattr(value, "shape", None) == () else value


@dataclass(frozen=True)
class Whole(Kind):
    least: int = 0
    most: float = math.inf
    metavar = "N"

    @property
    def expected(self) -> str:
        if self.most == math.inf:
            return f"a whole number, {self.least} or more"
        return f"a whole number from {self.least} to {self.most}"

    def accepts(self, value: Any) -> bool:
        is_whole = isinstance(value, Integral) and not isinstance(value, bool)
        return is_whole and self.least <= value <= self.most

    def schema(self) -> Schema:
        return {"type": "integer", "minimum": self.least} | _maximum(self.most)

    def parse(self, text: str) -> Any:
        return int(text)

    def plain(self, value: Any) -> Any:
        value = super().plain(value)
        return int(value) if isinstance(value, float) and value.is_integer() else value


@dataclass(frozen=True)
class WholeOrAuto(Whole):
    metavar = "N|auto"

    @property
    def expected(self) -> str:
        return f"'auto' or {super().expected}"

    def accepts(self, value: Any) -> bool:
        return value == "auto" or super().accepts(value)

    def schema(self) -> Schema:
        return super().schema() | {"type": ["integer", "string"], "pattern": "^auto$"}

    def parse(self, text: str) -> Any:
        return "auto" if text.lower() == "auto" else int(text)


@dataclass(frozen=True)
class Number(Kind):
    """A number from `low` to `high`, or above `low` if `above`."""

    low: float
    high: float = math.inf
    metavar: str = "X"
    above: bool = False

    @property
    def expected(self) -> str:
        if self.high == math.inf:
            return f"a number above {self.low:g}" if self.above else f"{self.low:g} or more"
        if self.above:
            return f"above {self.low:g} and at most {self.high:g}"
        return f"a number from {self.low:g} to {self.high:g}"

    def accepts(self, value: Any) -> bool:
        if not isinstance(value, Real) or (self.above and value == self.low):
            return False
        return self.low <= float(value) <= self.high

    def schema(self) -> Schema:
        bound = "exclusiveMinimum" if self.above else "minimum"
        return {"type": "number", bound: self.low} | _maximum(self.high)

    def parse(self, text: str) -> Any:
        return float(text)


class Switch(Kind):
    """On or off. Its flag takes no value, and turns it from its default."""

    expected = "true or false"

    def accepts(self, value: Any) -> bool:
        return isinstance(value, bool)

    def schema(self) -> Schema:
        return {"type": "boolean"}

    def plain(self, value: Any) -> Any:
        return bool(value) if value in (None, 0, 1) else value


class Choice(Kind):
    def __init__(self, *words: str) -> None:
        self.words, self.metavar = words, "|".join(words)

    @property
    def expected(self) -> str:
        return " or ".join(map(repr, self.words))

    def accepts(self, value: Any) -> bool:
        return value in self.words

    def schema(self) -> Schema:
        return {"enum": list(self.words)}

    def parse(self, text: str) -> Any:
        return text.lower()


class Text(Kind):
    metavar, expected = "NAME", "text"

    def accepts(self, value: Any) -> bool:
        return isinstance(value, str)

    def schema(self) -> Schema:
        return {"type": "string", "minLength": 1}


class File(Text):
    metavar, expected = "FILE", "a path"

    def accepts(self, value: Any) -> bool:
        return isinstance(value, str | os.PathLike)


class Names(Kind):
    """A list, which on the command line is divided by commas or given flag by flag."""

    metavar, expected = "A,B", "a list of names"

    def accepts(self, value: Any) -> bool:
        return hasattr(value, "__iter__") and not isinstance(value, str)

    def schema(self) -> Schema:
        return {"type": "array", "minItems": 1, "uniqueItems": True, "items": Text().schema()}

    def parse(self, text: str) -> Any:
        return [name.strip() for name in text.split(",")]

    def plain(self, value: Any) -> Any:
        return () if value is None else value


SHARE = Number(0, 1, "SHARE")


def _maximum(bound: float) -> Schema:
    return {} if bound == math.inf else {"maximum": bound}
