"""Small helps for sentences."""

from collections.abc import Iterable


def counted(number: int, noun: str) -> str:
    """Return "no SNPs", "1 SNP" or "1,200 SNPs"."""
    if number == 1:
        return f"1 {noun}"
    return f"{number:,} {noun}s" if number else f"no {noun}s"


def in_words(names: Iterable[object], conjunction: str = "and") -> str:
    """Return "a, b and c"."""
    *others, last = map(str, names)
    return f"{', '.join(others)} {conjunction} {last}" if others else last
