"""The one exception that users are meant to see."""

from collections.abc import Iterable


class InputError(ValueError):
    """A file, option or data set that cannot be used. The message names the cause."""


def listing(names: Iterable[object], most: int = 5) -> str:
    """Quote the first few of `names` for a message."""
    quoted = [repr(str(name)) for name in names]
    more = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + more
