"""The layout of a STRUCTURE file, which the program itself is told in a file of parameters."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass

from pcadapt_core.common.messages import InputError
from pcadapt_core.formats.delimited import Row
from pcadapt_core.formats.genotypes.options import StructureOptions
from pcadapt_core.formats.tables import headings
from pcadapt_core.formats.text import BLANKS, TextFile

# STRUCTURE's optional rows are the loci's names, their recessive alleles and their distances.
_PREVIEWED_ROWS = 3 + 30
# The label, population, flag, location and phenotype, and as many again of the user's own.
_MOST_LEADING = 10
_COPY_SUFFIX = re.compile(r"[._-]?[12ab]$", re.IGNORECASE)
_BASE = re.compile("[ACGTN?]|-9|0|NA", re.IGNORECASE)
_PROBABILITY = re.compile(r"[01]|0?\.\d+|1\.0+")
# More rows under one label are more likely a population's than a polyploid's.
_MOST_ROWS = 8
_ALLELE = re.compile(r"-?\d{1,9}|NA", re.ASCII)


@dataclass(frozen=True)
class Layout:
    """An individual has `rows` rows, each with `leading` cells and then `copies` per locus.

    Its `population` is in that column, if any. If it `has_suffixes`, its rows end in a and b;
    whether such rows are one individual or two `is_in_doubt` without the loci's names.
    """

    first_line: int
    width: int
    rows: int
    copies: int
    leading: int
    loci: list[str] | None
    population: int
    has_suffixes: bool
    is_in_doubt: bool

    def label(self, cells: list[str]) -> str:
        return cells[0][:-1].rstrip("._-") if self.has_suffixes else cells[0]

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
        # With PHASEINFO, a row of probabilities follows each individual.
        is_phase = "." in cells[-1] + "".join(cells[1:50]) and all(
            map(_PROBABILITY.fullmatch, cells)
        )
        if not (is_comment or is_phase or line.startswith("# Stacks")):
            yield number, [cell.strip('"') for cell in cells] if '"' in line else cells


def find_layout(file: TextFile, options: StructureOptions) -> Layout:
    leading = options.leading_columns
    start = list(itertools.islice(fields(TextFile(file.path)), _PREVIEWED_ROWS))
    if not start:
        raise InputError(f"{file.path} is empty")
    width = max(len(cells) for _, cells in start[1:4] or start)
    names = start[0][1]
    has_names = len(names) < width or not (
        _ALLELE.fullmatch(names[-1]) or _BASE.fullmatch(names[-1])
    )
    below = start[1:] if has_names else start
    body = list(itertools.dropwhile(lambda row: len(row[1]) < width, below))
    if not body:
        raise InputError(f"{file.path} has no individuals")
    labels = [cells[0] for _, cells in body]
    has_suffixes = options.sample_rows in (None, 2) and _pair_up(labels)
    is_in_doubt = has_suffixes and options.sample_rows is None and not has_names
    if has_suffixes and options.sample_rows is None:
        # Numbers may as well count the members of a family.
        has_suffixes = _loci(names, width, 1)[1] == 1 if has_names else labels[0][-1].isalpha()
    rows = options.sample_rows or (2 if has_suffixes else _rows(file, body[0][0], labels))
    if options.ploidy is not None and options.ploidy % rows:
        raise file.error(
            body[0][0], f"{rows} rows do not make ploidy {options.ploidy}; see --sample-rows"
        )
    stated = None if options.ploidy is None else options.ploidy // rows
    if has_names:
        loci, copies = _loci(names, width, rows)
        copies = stated or copies
        found = width - copies * len(loci)
    else:
        loci, copies = None, stated or (2 if rows == 1 else 1)
        found = leading or _leading_without_names(file, width, rows, copies)
    most = min(width - 1, leading or 2 * _MOST_LEADING)
    if leading not in (None, found) or not 1 <= found <= most or (width - found) % copies:
        named = f"{len(loci):,} loci" if loci else "whole loci"
        raise file.error(
            body[0][0],
            f"there are {width:,} fields, which do not make a label, "
            f"{max((leading or found) - 1, 0)} further columns and {named}; see --leading-columns, "
            "--ploidy and --sample-rows",
        )
    headed = list(itertools.takewhile(_is_heading, names[:found])) if has_names else []
    population = _population_column(headed, found)
    return Layout(
        body[0][0], width, rows, copies, found, loci, population, has_suffixes, is_in_doubt
    )


def _rows(file: TextFile, line: int, labels: list[str]) -> int:
    rows = len(list(itertools.takewhile(labels[0].__eq__, labels)))
    if rows > _MOST_ROWS or rows == len(labels) > 2:
        raise file.error(
            line,
            f"each row must start with its individual, but {rows} start with {labels[0]!r}; if "
            "individuals share a label, give the rows of each with --sample-rows",
        )
    return rows


def _pair_up(labels: list[str]) -> bool:
    """Whether the labels run as x_a, x_b, y_a, y_b do, or with 1 and 2, or the like."""
    pairs = list(zip(labels[::2], labels[1::2], strict=False))
    stems = {first[:-1] for first, second in pairs if first[:-1] == second[:-1]}
    ends = {(first[-1:] + second[-1:]).lower() for first, second in pairs}
    return len(stems) == len(pairs) > 1 and ends in ({"ab"}, {"12"}, {"01"}, {"lr"})


def _population_column(headed: list[str], leading: int) -> int:
    """It is the second, unless headings say otherwise; 0 if there is none."""
    for index, name in enumerate(headed, start=leading - len(headed)):
        if index and (name.lower() == "popdata" or headings.role(name) == headings.POPULATION):
            return index
    is_other = len(headed) == leading > 1 and headings.role(headed[1]) == headings.PEDIGREE
    return int(leading > 1 and not is_other)


def _loci(names: list[str], width: int, rows: int) -> tuple[list[str], int]:
    """Return the loci that a first row names, and the columns that each takes."""
    described = sum(1 for _ in itertools.takewhile(_is_heading, names[:_MOST_LEADING]))
    names = names[described:]
    if rows > 1:
        return names, 1
    stems = [_COPY_SUFFIX.sub("", name) for name in names]
    if 0 < width - 2 * len(names) <= _MOST_LEADING:
        return names, 2
    if names[1::2] == [f"{name}.1" for name in names[::2]]:  # As R mends repeated names.
        return names[::2], 2
    for spelling in (names, stems):
        if spelling[::2] == spelling[1::2]:  # Each copy has a heading.
            return spelling[::2], 2
    return names, 1


def _is_heading(name: str) -> bool:
    is_structures = name.lower() in ("label", "popdata", "popflag", "locdata")
    return is_structures or headings.role(name) not in (None, headings.PLANE)


def _leading_without_names(file: TextFile, width: int, rows: int, copies: int) -> int:
    """Take columns of words for leading ones, and then one of numbers if it runs in blocks."""
    starts = [cells[: _MOST_LEADING + 2] for _, cells in fields(TextFile(file.path))]
    columns = list(zip(*starts, strict=False))
    are_bases = bool(columns) and any(cell.isalpha() and cell != "NA" for cell in columns[-1])
    allele = _BASE if are_bases and all(map(_BASE.fullmatch, columns[-1])) else _ALLELE
    worded = [i for i, cells in enumerate(columns) if not all(map(allele.fullmatch, cells))]
    leading = max(worded, default=0) + 1
    is_odd = (width - leading) % copies != 0
    # Only a population can make the alleles pair up.
    if leading == 1 and len(columns) > 1 and (is_odd or _runs_in_blocks(columns[1], rows)):
        leading, is_odd = 2, (width - 2) % copies != 0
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
