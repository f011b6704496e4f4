"""Tables of populations, coordinates and sample ids. They are joined by id, never by order."""

import math
import unicodedata
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from pcadapt_core.common.errors import InputError, listing
from pcadapt_core.formats import delimited
from pcadapt_core.formats.text import TextFile, plain_path

_ID = ("id", "sample", "sampleid", "iid", "individual", "ind", "indv", "name", "samplename")
_POPULATION = ("population", "pop", "popid", "deme", "site", "locality", "group", "cluster", "fid")
_LONGITUDE, _LATITUDE = ("longitude", "lon", "long", "lng", "x"), ("latitude", "lat", "y")
_NO_VALUE = ("", "NA", "N/A", "#N/A", "NAN", ".")


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()


class SampleSheet:
    """A table in which one column holds some of `keys`. That column is found by its contents."""

    def __init__(self, path: Path, keys: Sequence[str]) -> None:
        self.file, self._keys = TextFile(path), list(keys)
        self._rows = list(delimited.rows(self.file))
        self._is_fam = plain_path(path).suffix.lower() == ".fam"
        folds = Counter(map(_folded, set(keys)))
        self._spellings = {_folded(key): key for key in keys if folds[_folded(key)] == 1}
        self._exact = set(keys)
        first = self._rows[0][1]
        named = delimited.find_column(first, (*_ID, *_POPULATION, *_LONGITUDE, *_LATITUDE))
        is_header = named is not None and not any(map(self._key, first)) and len(self._rows) > 1
        self.header = self._rows.pop(0)[1] if is_header else []
        # R writes row names without a heading.
        if self.header and all(len(cells) == len(first) + 1 for _, cells in self._rows):
            self.header.insert(0, "")
        self.width = max(len(self.header), *(len(cells) for _, cells in self._rows))
        self.key_column, self.matches = self._find_keys()

    def unknown_keys(self) -> list[str]:
        cells = (self._cell(cells, self.key_column) for _, cells in self._rows)
        return [cell for cell in cells if self._key(cell) is None]

    def known_keys(self) -> set[str]:
        keys = (self._key(self._cell(cells, self.key_column)) for _, cells in self._rows)
        return {key for key in keys if key is not None}

    def column(self, index: int, what: str) -> list[tuple[int, str]]:
        """Return the line and the cell of each key, in the order of the keys."""
        found: dict[str, tuple[int, str]] = {}
        for line, cells in self._rows:
            if (key := self._key(self._cell(cells, self.key_column))) is not None:
                if self.header and any(cells[len(self.header) :]):
                    raise self.file.error(line, "there are more columns than the header has")
                earlier, value = found.setdefault(key, (line, self._cell(cells, index)))
                if value != self._cell(cells, index):
                    raise self.file.error(line, f"{key!r} has another {what} on line {earlier}")
        if absent := [key for key in dict.fromkeys(self._keys) if key not in found]:
            raise InputError(
                f"{self.file.path} has no row for {listing(absent)}. Rows are matched by id, never "
                "by order; add the rows, or leave those individuals out with --keep or --remove"
            )
        return [found[key] for key in self._keys]

    def population_column(self, name: str | None) -> int:
        path = self.file.path
        if name is not None:
            header = self.header or self._rows[0][1]
            if (index := delimited.find_column(header, (delimited.heading(name),))) is None:
                raise InputError(f"{path} has no column {name!r}; it starts {listing(header, 10)}")
            return index
        if (index := delimited.find_column(self.header, _POPULATION)) not in (
            None,
            self.key_column,
        ):
            return int(index or 0)
        filled = [i for i in range(self.width) if any(self._cell(c, i) for _, c in self._rows)]
        others = [i for i in filled if i != self.key_column]
        if self._is_fam or len(others) == 1:
            return others[0]
        if not self.header and self.key_column == 1 and others == [0, 2]:  # PLINK's --within.
            return 2
        raise InputError(
            f"{path}: cannot tell which column holds the population. Use two columns, id and "
            "population, or head one 'population', or name it with --pop-column"
        )

    def _find_keys(self) -> tuple[int, int]:
        if self._is_fam and not any(self._key(cells[1]) for _, cells in self._rows if cells[1:]):
            self._rows = [(line, [cells[0], "_".join(cells[:2])]) for line, cells in self._rows]
        columns = range(self.width)
        counts = [
            len({self._key(self._cell(c, i)) for _, c in self._rows} - {None}) for i in columns
        ]
        preferred = 1 if self._is_fam else delimited.find_column(self.header, _ID)
        best = max(columns, key=lambda i: (counts[i], i == preferred))
        return best, counts[best]

    def _key(self, cell: str) -> str | None:
        return cell if cell in self._exact else self._spellings.get(_folded(cell))

    @staticmethod
    def _cell(cells: list[str], index: int) -> str:
        return cells[index] if index < len(cells) else ""


def _sheet_of(path: Path, ids: Sequence[str]) -> SampleSheet:
    sheet = SampleSheet(path, ids)
    if not sheet.matches:
        raise InputError(
            f"no column of {path} holds the individuals' ids, which are {listing(ids, 3)}. "
            "Rows are matched by id, never by order"
        )
    return sheet


def read_id_list(path: Path, ids: Sequence[str]) -> tuple[set[str], list[str]]:
    """Return the `ids` that a table lists, and what it lists besides."""
    sheet = _sheet_of(path, ids)
    return sheet.known_keys(), sheet.unknown_keys()


def join_populations(
    samples: pd.DataFrame, path: Path, column: str | None
) -> tuple[pd.DataFrame, list[str]]:
    """Add `population`, and the coordinates if the table has them. Also returns warnings."""
    sheet = _sheet_of(path, samples["id"].tolist())
    cells = sheet.column(sheet.population_column(column), "population")
    for name, (line, label) in zip(samples["id"], cells, strict=True):
        if label in ("", "#N/A"):
            raise sheet.file.error(line, f"{name!r} has no population")
    labels = [label for _, label in cells]
    folds = Counter(map(_folded, set(labels)))
    if alike := sorted(label for label in set(labels) if folds[_folded(label)] > 1):
        raise InputError(
            f"{path}: the populations {listing(alike)} differ in letter case only; spell them the "
            "same, or give them names that differ more"
        )
    samples, warnings = samples.assign(population=labels), []
    if "NA" in labels:
        warnings.append(f"'NA' in {path.name} was read as a population's name, not as missing.")
    if _coordinate_columns(sheet):
        try:
            samples = _with_coordinates(samples, sheet)
        except InputError as error:
            warnings.append(f"The coordinates were not used: {error}.")
    return samples, warnings


def join_coordinates(samples: pd.DataFrame, path: Path) -> pd.DataFrame:
    """Add `longitude` and `latitude` from a table of individuals, or else of populations."""
    ids = samples["id"].tolist()
    if "population" in samples and not SampleSheet(path, ids).matches:
        by_population = SampleSheet(path, samples["population"].tolist())
        if by_population.matches:
            return _with_coordinates(samples, by_population)
    return _with_coordinates(samples, _sheet_of(path, ids))


def _coordinate_columns(sheet: SampleSheet) -> dict[str, int]:
    east, north = (delimited.find_column(sheet.header, names) for names in (_LONGITUDE, _LATITUDE))
    return {} if east is None or north is None else {"longitude": east, "latitude": north}


def _with_coordinates(samples: pd.DataFrame, sheet: SampleSheet) -> pd.DataFrame:
    if not (columns := _coordinate_columns(sheet)):
        raise InputError(
            f"{sheet.file.path} needs a header that names a 'longitude' and a 'latitude' (or 'x' "
            "and 'y'), since their order cannot be told from the numbers"
        )
    for name, index in columns.items():
        cells = sheet.column(index, name)
        samples = samples.assign(**{name: [_number(sheet.file, *cell, name) for cell in cells]})
    return samples


def _number(file: TextFile, line: int, text: str, what: str) -> float:
    if text.upper() in _NO_VALUE:
        return math.nan
    try:
        value = float(text.replace(",", ".").replace("\u2212", "-").removesuffix("\xb0"))
    except ValueError:
        value = math.inf
    if not math.isfinite(value):
        raise file.error(line, f"the {what} {text!r} is not a decimal number")
    return value
