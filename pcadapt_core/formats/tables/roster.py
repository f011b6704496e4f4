"""The individuals, or populations, that a table is to be matched with."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

import pandas as pd

from pcadapt_core.formats.tables import headings

PEDIGREE_COLUMNS = ["family_id", "own_id"]
"""PLINK's FID and IID. A reader adds them to the sample table, and `read` drops them at its end."""

# pandas and Stata write a column of whole numbers so, once it has had a gap.
_WHOLE_FLOAT = re.compile(r"(\d+)\.0+")
_FLOAT = re.compile(r"\d+[.,]\d+")


def folded(name: str) -> str:
    """Reduce a name to what stays the same in any letter case and with any kind of space."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class Roster:
    """`names` are matched exactly or, where that leaves no doubt, as `folded` spells them."""

    def __init__(self, names: Sequence[str], roles: tuple[str, ...] = (headings.ID,)) -> None:
        """`roles` are those of the headings that announce these names."""
        self.names, self.roles = list(names), roles
        self._exact = set(self.names)
        spellings = Counter(map(folded, self._exact))
        self._loose = {folded(name): name for name in self._exact if spellings[folded(name)] == 1}
        self._pairs: dict[tuple[str, str], str] = {}

    @classmethod
    def of_individuals(cls, samples: pd.DataFrame) -> "Roster":
        roster = cls(samples["id"].tolist())
        if set(PEDIGREE_COLUMNS) <= set(samples.columns):
            pairs = zip(samples["family_id"], samples["own_id"], strict=True)
            roster._pairs = dict(zip(pairs, roster.names, strict=True))
        return roster

    def find(self, cell: str) -> str | None:
        if (name := self._spelt(cell)) is None and (whole := _WHOLE_FLOAT.fullmatch(cell)):
            return self._spelt(whole[1])
        return name

    def find_all(self, cells: list[str]) -> list[str | None]:
        """Match a column. 1.0 is the id 1, but not among measurements such as 0.3."""
        floats = [cell for cell in cells if _FLOAT.fullmatch(cell)]
        are_whole = all(map(_WHOLE_FLOAT.fullmatch, floats))
        return list(map(self.find if are_whole else self._spelt, cells))

    def _spelt(self, cell: str) -> str | None:
        return cell if cell in self._exact else self._loose.get(folded(cell))

    def has(self, cell: str) -> bool:
        return self.find(cell) is not None

    def find_pair(self, family: str, own: str) -> str | None:
        """Match PLINK's FID and IID, which PLINK joins with an underscore when it writes a VCF."""
        return self._pairs.get((family, own)) or self.find(f"{family}_{own}")

    def find_in(self, cells: list[str]) -> bool:
        """Whether a row names anybody."""
        return any(map(self.has, cells)) or (
            len(cells) > 1 and self.find_pair(*cells[:2]) is not None
        )


def near_miss(absent: Iterable[str], cells: Iterable[str]) -> str:
    """Return a sentence on how Excel or R seems to have changed one of the `absent` ids, if so."""
    skeletons = {_skeleton(cell): cell for cell in cells if cell}
    for name in absent:
        cell = skeletons.get(_skeleton(name))
        if cell is None or cell == name:
            continue
        if cell.lstrip("0") == name.lstrip("0"):
            cause = "a spreadsheet drops leading zeros, unless the column is formatted as text"
        else:
            cause = "spell them alike; R changes names unless check.names = FALSE"
        return f" The table has {cell!r} for {name!r}: {cause}."
    for cell in skeletons.values():
        if _SPREADSHEET_VALUE.fullmatch(cell):
            return f" The table has {cell!r}, which may be an id that a spreadsheet has changed."
    return ""


# A date such as 02-Sep or 2024-09-02, or a number such as 2.31E+13.
_SPREADSHEET_VALUE = re.compile(r"\d\d?-[A-Z][a-z]{2}|\d{4}-\d\d-\d\d|\d[.,]\d+E\+\d+")


def _skeleton(name: str) -> str:
    """R puts an X before a leading digit, and dots for other signs."""
    if _FLOAT.fullmatch(name):
        return name.lstrip("0")
    letters = re.sub(r"[\W_]", "", folded(name))
    return re.sub(r"^x(?=\d)", "", letters).lstrip("0")
