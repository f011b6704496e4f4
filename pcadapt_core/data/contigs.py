"""Contig names, which differ between sources in a few customary ways."""

import re
from collections import Counter
from collections.abc import Iterable


def _bare(name: str) -> str:
    bare = re.sub(r"^(chromosome|chrom|chr)[_.]?", "", name.casefold()).lstrip("0")
    return "mt" if bare == "m" else bare


def match_contigs(names: Iterable[str], targets: Iterable[str]) -> dict[str, str]:
    """Map names to targets: exactly, or else apart from `chr`, letter case and leading zeros."""
    exact = set(targets)
    spellings = Counter(map(_bare, exact))
    loose = {_bare(target): target for target in exact if spellings[_bare(target)] == 1}
    found = {name: name if name in exact else loose.get(_bare(name)) for name in names}
    return {name: target for name, target in found.items() if target is not None}


def natural_key(name: str) -> list[tuple[int, str]]:
    """Sort chr2 before chr10."""
    return [(len(part) if part.isdecimal() else 99, part) for part in re.findall(r"\d+|\D+", name)]
