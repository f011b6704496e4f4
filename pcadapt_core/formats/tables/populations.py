"""Which column of a table holds the populations, and what they are."""

import re
from collections import Counter

from pcadapt_core.common.messages import InputError, listing, near_miss
from pcadapt_core.formats.delimited import heading
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.tables import headings
from pcadapt_core.formats.tables.grids import COMMENT
from pcadapt_core.formats.tables.roster import folded
from pcadapt_core.formats.tables.sheet import Sheet

_NO_POPULATION = ("", "#N/A", "#REF!", "#VALUE!")
_MAY_MEAN_MISSING = {"na", "n/a", "nan", "null", "none", "unknown", "missing", ".", "-", "?", "-9"}
_SEXES = {"m", "f", "u", "male", "female", "unknown", "na", ""}
_DECIMAL = re.compile(r"[-+]?\d*[.,]\d+")
_LETTER = re.compile(r"[^\W\d]")
_NOT_POPULATIONS = (headings.LONGITUDE, headings.LATITUDE, headings.PEDIGREE)
_PLINK_SEXES = {"0", "1", "2", "-9"}
# Of several headings, the plainest wins.
_PLAINEST_FIRST = ("population", "pop", "popid", "deme", "site", "locality", "group", "cluster")
_RANKS = {name: rank for rank, name in enumerate(_PLAINEST_FIRST)}
_GROUPS_SHOWN = 12


def read_populations(sheet: Sheet, stated: str | None, remarks: Remarks) -> tuple[list[str], str]:
    """Return the population of each individual, and where they are from, in words."""
    index = _choose_column(sheet, remarks) if stated is None else _stated_column(sheet, stated)
    cells = sheet.values(index, "population")
    for name, (line, label) in zip(sheet.roster.names, cells, strict=True):
        if label in _NO_POPULATION:
            raise sheet.grid.error(line, f"{name!r} has no population in {sheet.describe(index)}")
    labels = _without_comments(sheet, [" ".join(label.split()) for _, label in cells], remarks)
    if stated is None:
        _warn_of_doubts(sheet, index, remarks)
    spellings = Counter(map(folded, set(labels)))
    if alike := sorted(label for label in set(labels) if spellings[folded(label)] > 1):
        raise InputError(
            f"{sheet.grid.name}: the populations {listing(alike)} differ only in letter case or in "
            "the form of a character; spell them the same, or give them names that differ more"
        )
    if sheet.grid.guessed_encoding and (odd := [n for n in set(labels) if not n.isascii()]):
        remarks.warn(
            f"{sheet.short_name} is not UTF-8, and was read as Windows-1252. If names such as "
            f"{min(odd)!r} look wrong, save it as CSV UTF-8."
        )
    return labels, f"{sheet.describe(index)} of {sheet.short_name}"


def describe_populations(labels: list[str], origin: str, remarks: Remarks) -> None:
    """Say where the populations come from and how large they are, and warn of odd ones."""
    sizes = Counter(labels)
    shown = [f"{name} {size:,}" for name, size in list(sizes.items())[:_GROUPS_SHOWN]]
    if len(sizes) > _GROUPS_SHOWN:
        rest = list(sizes.values())[_GROUPS_SHOWN:]
        shown.append(f"and {len(rest):,} more of {min(rest):,} to {max(rest):,}")
    remarks.note(f"Populations are from {origin}: {', '.join(shown)}.")
    if doubtful := [name for name in sizes if folded(name) in _MAY_MEAN_MISSING]:
        remarks.warn(
            f"{listing(doubtful)} was read as a population's name, not as missing. To leave its "
            f"{sum(sizes[name] for name in doubtful):,} individuals out, use --remove."
        )
    if len(sizes) == len(labels) > _GROUPS_SHOWN:
        remarks.warn("Every individual is a population of its own; is that the column meant?")


def _without_comments(sheet: Sheet, labels: list[str], remarks: Remarks) -> list[str]:
    """Read "North # resequenced" as North, unless only such remarks tell the names apart."""
    bare = {label: COMMENT.split(label, maxsplit=1)[0] for label in dict.fromkeys(labels)}
    cut = [label for label in bare if bare[label] != label]
    stems = Counter(bare[label] for label in cut if bare[label] not in bare)
    if doubtful := [label for label in cut if stems[bare[label]] > 1]:
        raise InputError(
            f"{sheet.grid.name}: {listing(doubtful)} may be populations, or one with comments; "
            "take the # out of the names, or the comments out of the column"
        )
    if cut:
        remarks.warn(
            f"In {sheet.short_name}, what follows # was taken for a comment: {cut[0]!r} is "
            f"{bare[cut[0]]!r}."
        )
    return [bare[label] for label in labels]


def _warn_of_doubts(sheet: Sheet, index: int, remarks: Remarks) -> None:
    """Warn if a column that the user did not name may not be the one, or not the whole name."""
    layout, where = sheet.layout, f"In {sheet.short_name}, {sheet.describe(index)}"
    if layout.role(index) is None and _is_sex(layout.column(index)):
        remarks.warn(f"{where} was taken for the population, but seems to hold sexes.")
    if index + 1 == len(layout.header) and not _lies_within(sheet, index, index + 1):
        remarks.warn(f"{where} was used without the cells after it, which have no heading.")
    if heading(layout.heading(index)).startswith("group"):  # It may as well be a treatment.
        unknown = [other for other in range(len(layout.header)) if layout.role(other) is None]
        rivals = [i for i in unknown if _names_groups(layout.column(i))]
        if rivals := [i for i in rivals if not _same_groups(sheet, index, i)]:
            remarks.warn(
                f"{where} was used and not {sheet.describe(*rivals)}, whose groups differ; "
                "--pop-column chooses."
            )


def _names_groups(cells: list[str]) -> bool:
    return all(map(_LETTER.search, cells)) and 1 < len(set(cells)) <= len(cells) / 2


def _stated_column(sheet: Sheet, name: str) -> int:
    if (index := sheet.find_column(name)) is None:
        first = sheet.layout.header or sheet.layout.rows[0][1]
        raise InputError(
            f"{sheet.grid.name} has no column {name!r}{near_miss(name, first)}; it starts "
            f"{listing(first, 10)}"
        )
    return index


def _choose_column(sheet: Sheet, remarks: Remarks) -> int:
    layout = sheet.layout
    others = [
        index
        for index in range(layout.width)
        if index not in sheet.id_columns and not layout.is_row_numbers(index)
    ]
    headed = _by_heading(sheet, others, remarks)
    filled = [index for index in others if any(layout.column(index))]
    if headed is not None:
        return headed
    if len(filled) == 1 and layout.role(filled[0]) not in _NOT_POPULATIONS:
        return filled[0]
    index = _by_elimination(sheet, filled) if layout.header else _by_shape(sheet, filled)
    if index is None:
        raise InputError(
            f"{sheet.grid.name}: cannot tell which column holds the population.{_ragged(sheet)} "
            "Head one 'population', or give its heading or number with --pop-column"
        )
    return index


def _by_heading(sheet: Sheet, others: list[int], remarks: Remarks) -> int | None:
    layout = sheet.layout
    for role in (headings.POPULATION, headings.GROUP):
        found = [index for index in others if layout.role(index) == role]
        found = [index for index in found if any(layout.column(index))] or found
        if not found:
            continue
        ranks = {index: _RANKS.get(heading(layout.heading(index)), len(_RANKS)) for index in found}
        chosen = min(found, key=ranks.__getitem__)
        rivals = [index for index in found if not _same_groups(sheet, chosen, index)]
        if any(ranks[index] == ranks[chosen] for index in rivals):
            raise InputError(
                f"{sheet.grid.name}: {sheet.describe(chosen, *rivals)} group the individuals "
                "differently; say which holds the population with --pop-column"
            )
        if rivals:
            remarks.warn(
                f"In {sheet.short_name}, {sheet.describe(chosen)} was used and not "
                f"{sheet.describe(*rivals)}, whose groups differ; --pop-column chooses."
            )
        return chosen
    return None


def _by_elimination(sheet: Sheet, filled: list[int]) -> int | None:
    """Take the one column of words that is nothing else, or with none left, PLINK's family."""
    layout = sheet.layout
    families = [index for index in filled if layout.role(index) == headings.FAMILY]
    unknown = [index for index in filled if layout.role(index) is None]
    if families:
        return families[0] if not unknown or sheet.suffix == ".raw" else None
    if len(unknown) == 1 and any(map(_LETTER.search, layout.column(unknown[0]))):
        return unknown[0]
    return None


def _by_shape(sheet: Sheet, filled: list[int]) -> int | None:
    """Know the files without a header that programs define."""
    layout, place = sheet.layout, sheet.ids.columns[-1]
    is_fam = place == 1 and layout.width == 6 and set(layout.column(4)) <= _PLINK_SEXES
    if sheet.suffix == ".fam" or is_fam:
        return 0
    if sheet.suffix == ".ind" and filled == [1, 2]:  # EIGENSTRAT: id, sex, population.
        return 2
    if _ragged(sheet) or any(_is_measure(layout.column(index)) for index in filled):
        return None
    if place == 1 and filled == [0, 2]:  # PLINK's --within: family, id, cluster.
        return 2
    if place == 0 and filled == [1, 2] and _lies_within(sheet, 1, 2):  # Stacks: id, pop, group.
        return 1
    return None


def _is_measure(cells: list[str]) -> bool:
    """Whether a column holds sexes or decimal numbers, and so neither families nor groups."""
    return _is_sex(cells) or any(map(_DECIMAL.fullmatch, cells))


def _is_sex(cells: list[str]) -> bool:
    values = set(map(folded, cells))
    return values <= _SEXES and len(values - {"na", ""}) > 1


def _lies_within(sheet: Sheet, small: int, large: int) -> bool:
    rows = zip(sheet.ids.names, sheet.layout.column(small), sheet.layout.column(large), strict=True)
    pairs = {(inner, outer) for name, inner, outer in rows if name is not None}
    return len(pairs) == len({inner for inner, _ in pairs})


def _same_groups(sheet: Sheet, first: int, second: int) -> bool:
    return _lies_within(sheet, first, second) and _lies_within(sheet, second, first)


def _ragged(sheet: Sheet) -> str:
    """Return a sentence on a row that is longer or shorter than most, if there is one."""
    rows = zip(sheet.layout.rows, sheet.ids.names, strict=True)
    widths = {line: sum(map(bool, cells)) for (line, cells), name in rows if name is not None}
    usual = Counter(widths.values()).most_common(1)[0][0]
    for line, width in widths.items():
        if width != usual and not sheet.layout.header:
            return f" Line {line} has {width} cells, and most have {usual}."
    return ""
