"""The layout of a STRUCTURE file, which the program itself is told in a file of parameters."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass

from pcadapt_core.common.messages import InputError
from pcadapt_core.formats.delimited import Row
from pcadapt_core.formats.tables import headings
from pcadapt_core.formats.text import BLANKS, TextFile

# STRUCTURE's optional rows are the loci's names, their recessive alleles and their distances.
_PREVIEWED_ROWS = 3 + 30
# The label, population, flag, location and phenotype, and as many again of the user's own.
_MOST_LEADING = 10
_COPY_SUFFIX = re.compile(r"[._-]?[12ab]$", re.IGNORECASE)
_ALLELE = re.compile(r"-?\d{1,9}|NA", re.ASCII)


@dataclass(frozen=True)
class Layout:
    """An individual has `rows` rows, each with `leading` cells and then `copies` per locus."""

    first_line: int
    width: int
    rows: int
    copies: int
    leading: int
    loci: list[str] | None

    @property
    def n_loci(self) -> int:
        return (self.width - self.leading) // self.copies


def fields(file: TextFile) -> Iterator[Row]:
    """Yield each line's fields. A label may hold spaces where tabs divide the fields."""
    for number, line in file.lines():
        cells = line.split()
        label, tab, rest = line.partition("\t")
        words = label.split()
        if tab and len(words) > 1 and " " not in rest.strip() and not words[0].startswith("#"):
            cells = [label.strip(BLANKS), *cells[len(words) :]]
        is_comment = line.lstrip().startswith("#") and not _ALLELE.fullmatch(cells[-1])
        if not is_comment and not line.startswith("# Stacks"):
            yield number, [cell.strip('"') for cell in cells] if '"' in line else cells


def find_layout(file: TextFile, leading: int | None) -> Layout:
    start = list(itertools.islice(fields(TextFile(file.path)), _PREVIEWED_ROWS))
    if not start:
        raise InputError(f"{file.path} is empty")
    width = max(len(cells) for _, cells in start[1:4] or start)
    names = start[0][1]
    has_names = len(names) < width or not _ALLELE.fullmatch(names[-1])
    below = start[1:] if has_names else start
    body = list(itertools.dropwhile(lambda row: len(row[1]) < width, below))
    if not body:
        raise InputError(f"{file.path} has no individuals")
    labels = [cells[0] for _, cells in body]
    rows = len(list(itertools.takewhile(labels[0].__eq__, labels)))
    if rows == len(body) > 2:
        raise file.error(body[0][0], f"each row must start with its individual, not {labels[0]!r}")
    if has_names:
        loci, copies = _loci(names, width, rows)
        found = width - copies * len(loci)
    else:
        loci, copies = None, 2 if rows == 1 else 1
        found = leading or _leading_without_names(file, width, rows)
    if leading not in (None, found) or not 1 <= found < width or (width - found) % copies:
        named = f"{len(loci):,} loci" if loci else "whole loci"
        raise file.error(
            body[0][0],
            f"there are {width:,} fields, which do not make a label, "
            f"{max((leading or found) - 1, 0)} further columns and {named}; see --leading-columns",
        )
    return Layout(body[0][0], width, rows, copies, found, loci)


def _loci(names: list[str], width: int, rows: int) -> tuple[list[str], int]:
    """Return the loci that a first row names, and the columns that each takes."""
    described = sum(1 for _ in itertools.takewhile(_is_heading, names[:_MOST_LEADING]))
    names = names[described:]
    if rows > 1:
        return names, 1
    stems = [_COPY_SUFFIX.sub("", name) for name in names]
    if 0 < width - 2 * len(names) <= _MOST_LEADING:
        return names, 2
    for spelling in (names, stems):
        if spelling[::2] == spelling[1::2]:  # Each copy has a heading.
            return spelling[::2], 2
    return names, 1


def _is_heading(name: str) -> bool:
    is_structures = name.lower() in ("label", "popdata", "popflag", "locdata")
    return is_structures or headings.role(name) not in (None, headings.PLANE)


def _leading_without_names(file: TextFile, width: int, rows: int) -> int:
    """Take columns of words for leading ones, and then one of numbers if it runs in blocks."""
    starts = [cells[: _MOST_LEADING + 2] for _, cells in fields(TextFile(file.path))]
    columns = list(zip(*starts, strict=False))
    worded = [i for i, cells in enumerate(columns) if not all(map(_ALLELE.fullmatch, cells))]
    leading = max(worded, default=0) + 1
    is_odd = rows == 1 and (width - leading) % 2 == 1
    # Only a population can make the alleles pair up.
    if leading == 1 and len(columns) > 1 and (is_odd or _runs_in_blocks(columns[1], rows)):
        leading, is_odd = 2, rows == 1 and not is_odd
    if is_odd or _may_describe(columns[leading:], rows, is_second=leading == 1):
        raise InputError(
            f"{file.path} does not name its loci, and column {leading + 1} may be a locus or "
            "describe the individuals; give the number of columns before the first allele with "
            "--leading-columns"
        )
    return leading


def _runs_in_blocks(cells: tuple[str, ...], rows: int) -> bool:
    """Whether each value fills one run of whole individuals, as sorted populations do."""
    runs = [len(list(run)) for _, run in itertools.groupby(cells)]
    is_sorted = len(runs) == len(set(cells)) > 1
    return is_sorted and all(run % rows == 0 and run > rows for run in runs)


def _may_describe(columns: list[tuple[str, ...]], rows: int, *, is_second: bool) -> bool:
    """Whether the first of these columns may be a population, a flag or a location.

    Unsorted ones look like a locus without heterozygotes, and a flag like one without variation.
    """

    def is_homozygous(cells: tuple[str, ...]) -> bool:
        return all(cells[copy::rows] == cells[::rows] for copy in range(1, rows))

    if columns and _runs_in_blocks(columns[0], rows):
        return True
    if len(columns) < 2:
        return False
    first, following = ({cell for cell in cells if cell.isdecimal()} for cells in columns[:2])
    is_constant = [len(set(cells)) == 1 for cells in columns[:2]]
    if rows == 1:  # Such columns come in pairs, or the alleles would not pair up.
        is_flagged = is_second and len(first) > 2 and following <= {"0", "1"}
        return is_flagged or (is_constant[0] and (is_constant[1] or _runs_in_blocks(columns[1], 1)))
    if not is_homozygous(columns[0]):
        return False
    # Among inbred lines every locus is homozygous.
    stands_out = not all(map(is_homozygous, columns)) and first == set(columns[0])
    return is_second or is_constant[0] or stands_out
