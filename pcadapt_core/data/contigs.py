"""Contig names, which differ between sources in a few customary ways."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

# PLINK writes these numbers unless it is told of another species.
_PLINK_CODES = {"23": "x", "24": "y", "25": "xy", "26": "mt"}


def _bare(name: str) -> str:
    bare = re.sub(r"^(chromosome|chrom|chr)[_.]?", "", name.casefold()).lstrip("0")
    return "mt" if bare == "m" else bare


def match_contigs(names: Iterable[str], targets: Iterable[str]) -> dict[str, str]:
    """Map names to targets: exactly, or else apart from `chr`, letter case and leading zeros.

    PLINK's numbers match X, Y, XY and MT only where they cannot be a species' own chromosomes.
    """
    names, exact = list(names), set(targets)
    spellings = Counter(map(_bare, exact))
    loose = {_bare(target): target for target in exact if spellings[_bare(target)] == 1}
    ours, theirs = set(map(_bare, names)), set(spellings)
    for code, letters in _PLINK_CODES.items():
        if code in loose and _may_be_coded(numbered=theirs, lettered=ours):
            loose.setdefault(letters, loose[code])
        if letters in loose and _may_be_coded(numbered=ours, lettered=theirs):
            loose.setdefault(code, loose[letters])
    found = {name: name if name in exact else loose.get(_bare(name)) for name in names}
    return {name: target for name, target in found.items() if target is not None}


def _may_be_coded(numbered: set[str], lettered: set[str]) -> bool:
    """One side has no letters and no number beyond PLINK's, and the other none of its codes."""
    has_more = any(str(number) in numbered | lettered for number in range(27, 100))
    has_both = numbered & set(_PLINK_CODES.values()) or lettered & _PLINK_CODES.keys()
    return not has_more and not has_both


def plink_code_notes(matched: Mapping[str, str], whose: str) -> list[str]:
    """Return a sentence on the contigs that were matched by PLINK's numbers, if any were."""
    pairs = [f"{a} with {b}" for a, b in matched.items() if _bare(a) != _bare(b)]
    if not pairs:
        return []
    return [f"{whose} contigs were matched by PLINK's human codes: {', '.join(pairs)}."]


def natural_key(name: str) -> list[tuple[int, str]]:
    """Sort chr2 before chr10."""
    return [(len(part) if part.isdecimal() else 99, part) for part in re.findall(r"\d+|\D+", name)]
