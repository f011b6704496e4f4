"""What users are told: the one exception that they are meant to see, and helps for sentences."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A file, option or data set that cannot be used. The message names the cause."""


def listing(names: Iterable[object], most: int = 5) -> str:
    """Quote the first few of `names` for a message."""
    quoted = [repr(str(name)) for name in names]
    more = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + more


def counted(number: int, noun: str) -> str:
    """Return "no SNPs", "1 SNP" or "1,200 SNPs"."""
    if number == 1:
        return f"1 {noun}"
    return f"{number:,} {noun}s" if number else f"no {noun}s"


def in_words(names: Iterable[object], conjunction: str = "and") -> str:
    """Return "a, b and c"."""
    *others, last = map(str, names)
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def near_miss(name: object, known: Iterable[object]) -> str:
    """Return " (did you mean 'x'?)" if one of the `known` names is close to `name`, or else ""."""
    spellings = {str(other).casefold(): str(other) for other in known}
    close = difflib.get_close_matches(str(name).casefold(), spellings, n=1, cutoff=0.65)
    return f" (did you mean {spellings[close[0]]!r}?)" if close else ""
