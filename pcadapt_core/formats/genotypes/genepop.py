"""The input of Genepop (Rousset 2008)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.messages import InputError
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.formats.delimited import Line
from pcadapt_core.formats.genotypes.alleles import AlleleRows
from pcadapt_core.formats.genotypes.collect import numbered_samples
from pcadapt_core.formats.genotypes.options import FormatOptions
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.text import BLANKS, TextFile

_POP = re.compile(r"pop(\s+[^,]*)?", re.IGNORECASE)
# The width of a call gives its ploidy and the digits of each allele.
_SHAPES = {2: (1, 2), 3: (1, 3), 4: (2, 2), 6: (2, 3)}
_HINT = "; a spreadsheet drops leading zeros"
_NAME_STEM = re.compile(r"[\W_\d]+$")


@dataclass(frozen=True)
class _Individual:
    line: int
    name: str
    population: int
    fields: list[str]


def read_genepop(path: Path, options: FormatOptions) -> Genotypes:
    """After a title and the loci, each line POP starts a population of `name , calls`."""
    file, remarks = TextFile(path), Remarks()
    lines = file.lines()
    loci, first_label = _read_loci(file, lines)
    widths = _widths(path, len(loci))
    ploidies = np.array([_SHAPES[width][0] for width in widths])
    labels, names, homes = [first_label], [], []
    rows = AlleleRows(file, len(loci), int(ploidies.max()), options.memory_gb)
    for individual in _individuals(file, lines, len(loci), labels):
        rows.add(_alleles(file, individual, widths)[: ploidies.max()])
        names.append(individual.name)
        homes.append(individual.population)
    if n_haploid := np.count_nonzero(ploidies < ploidies.max()):
        remarks.warn(f"{n_haploid:,} loci of {path.name} are haploid, and were scaled to ploidy 2.")
    populations = _population_names(labels, names, homes)
    samples = numbered_samples(path, names, remarks)
    samples = samples.assign(population=[populations[home] for home in homes])
    genotypes = rows.finish(pd.DataFrame({"id": loci}), samples, str)
    if 2 * (count := genotypes.source["counts"]["multiallelic_sites"]) > len(loci):
        remarks.warn(
            f"{count:,} of the {len(loci):,} loci of {path.name} have more than two alleles. If "
            "they are SNPs, a spreadsheet has dropped the leading zeros, and all were misread."
        )
    return remarks.added_to(genotypes)


def _widths(path: Path, n_loci: int) -> NDArray[np.intp]:
    """Return the digits of each locus's calls, from the first individual that has one there."""
    file, widths, longest = TextFile(path), np.zeros(n_loci, np.intp), 0
    _read_loci(file, lines := file.lines())
    for individual in _individuals(file, lines, n_loci, []):
        longest = max(longest, *map(len, individual.fields))
        for locus in np.flatnonzero(widths == 0):
            if (call := individual.fields[locus]).strip("0"):
                widths[locus] = len(call)
        if not set(widths) <= {0, *_SHAPES} or longest not in _SHAPES:
            raise file.error(
                individual.line, f"a call must have 2 or 3 digits for each allele{_HINT}"
            )
        if widths.all():
            break
    if not longest:
        raise InputError(f"{path} has no individuals")
    if {3, 4} <= set(widths) and 6 not in widths:
        raise InputError(f"{path} has calls of 3 digits among those of 4{_HINT}")
    return np.where(widths == 0, widths.max() or longest, widths)


def _pop_label(line: str) -> str | None:
    """Return what follows POP, if this is such a line."""
    found = _POP.fullmatch(line.strip(BLANKS + ",")[:200])
    return None if found is None else (found[1] or "").strip()


def _read_loci(file: TextFile, lines: Iterator[Line]) -> tuple[list[str], str]:
    """Return the loci, and any name on the first POP line."""
    header: list[Line] = []
    for number, line in lines:
        if header and (label := _pop_label(line)) is not None:
            # The first line is the title, even if it is blank.
            has_title = header[0][0] == 1 or (len(header) > 1 and _is_title(header[0][1]))
            named = header[1:] if has_title else header
            loci = [name.strip(BLANKS) for _, text in named for name in text.split(",")]
            if not any(loci):
                raise file.error(number, "no locus is named between the title and POP")
            return [name for name in loci if name], label
        header.append((number, line))
    raise InputError(f"{file.path} has no line POP, so it is truncated or not a Genepop file")


def _is_title(line: str) -> bool:
    """Below a blank line, a title is known by having several words."""
    return any(" " in part.strip(BLANKS) for part in line.split(","))


def _individuals(
    file: TextFile, lines: Iterator[Line], n_loci: int, labels: list[str]
) -> Iterator[_Individual]:
    """Yield individuals, whose calls may run over several lines. Adds each POP to `labels`."""
    for number, line in lines:
        if (label := _pop_label(line)) is not None:
            labels.append(label)
            continue
        name, comma, rest = line.rpartition(",")
        if not comma:
            raise file.error(number, "expected POP, or an individual's name and a comma")
        calls = rest.split()
        while len(calls) < n_loci:
            _, more = next(lines, (0, ","))
            if "," in more or _pop_label(more) is not None:
                break
            calls += more.split()
        if len(calls) != n_loci:
            raise file.error(number, f"there are {len(calls)} calls for {n_loci} loci")
        yield _Individual(number, name.strip(BLANKS), len(labels) - 1, calls)


def _alleles(
    file: TextFile, individual: _Individual, widths: NDArray[np.intp]
) -> NDArray[np.int32]:
    """Return (2, loci) alleles. A haploid one is given twice."""
    calls = individual.fields
    lengths, text = np.fromiter(map(len, calls), np.intp), "".join(calls)
    are_digits = text.isascii() and text.isdecimal()
    for locus in np.flatnonzero(lengths != widths) if are_digits else range(len(calls)):
        call, width = calls[locus], widths[locus]
        if call.strip("0") and not (len(call) == width and call.isascii() and call.isdecimal()):
            problem = (
                f"the call {call[:20]!r} has not {width} digits as the others at its locus have"
            )
            raise file.error(individual.line, problem + _HINT)
        calls[locus] = call if call.strip("0") else "0"
    numbers = np.fromiter(map(int, calls), np.int32)
    is_haploid, base = widths <= 3, np.where(widths % 3, 100, 1000)
    return np.array([np.where(is_haploid, numbers, numbers // base), numbers % base], np.int32)


def _population_names(labels: list[str], names: list[str], homes: list[int]) -> dict[int, str]:
    """Genepop has no names. Take those after POP, or else the stems of the ids, or else numbers."""
    stems: dict[int, set[str]] = {}
    whole: dict[int, set[str]] = {}
    for name, home in zip(names, homes, strict=True):
        stems.setdefault(home, set()).add(_NAME_STEM.sub("", name[:200]))
        whole.setdefault(home, set()).add(name)
    stated = {home: {labels[home]} for home in stems}
    for choice in (stated, stems, whole):
        single = {home: min(found) for home, found in choice.items() if len(found) == 1}
        if len(set(single.values()) - {""}) == len(stems):
            return single
    return {home: f"pop{number}" for number, home in enumerate(stems, start=1)}
