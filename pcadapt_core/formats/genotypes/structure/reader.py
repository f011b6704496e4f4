"""Reading a STRUCTURE file."""

import itertools
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.messages import counted
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.data.packed.memory import require_memory
from pcadapt_core.formats.genotypes.alleles import NO_ALLELE, AlleleRows, Census
from pcadapt_core.formats.genotypes.collect import numbered_samples
from pcadapt_core.formats.genotypes.options import StructureOptions
from pcadapt_core.formats.genotypes.structure.layout import Layout, fields, find_layout
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.text import TextFile, start_of

_NUMBER = re.compile(r"[-+]?[0-9]{1,9}")
# Bases are numbered beyond any number that a file may have.
_FIRST_BASE = 10**9
_BASES = {base: _FIRST_BASE + ord(base.upper()) for base in "ACGTacgt"}

_Individual = tuple[list[str], NDArray[np.int32]]
"""The leading cells, and the (copies, loci) alleles."""


def read_structure(path: Path, options: StructureOptions) -> Genotypes:
    """A negative allele is missing. Programs differ on 0 and 9, which a first reading judges."""
    file, remarks = TextFile(path), Remarks()
    layout = find_layout(file, options)
    ploidy = layout.rows * layout.copies
    require_memory(1, layout.n_loci, 2, options.memory_gb)
    census = Census(_spelt)
    for _, alleles in _individuals(TextFile(path), layout, options.missing_allele):
        census.add(alleles)
    missing = options.missing_allele or census.missing_code()
    zero_is_missing = options.zero_allele == "missing"
    if options.zero_allele is None:
        zero_is_missing = missing == "0" or _is_zero_missing(path, layout, missing)
    rows, described = AlleleRows(file, layout.n_loci, ploidy, options.memory_gb), []
    for cells, alleles in _individuals(file, layout, missing):
        described.append(cells)
        rows.add(np.where(alleles < (1 if zero_is_missing else 0), NO_ALLELE, alleles + 1))
    remarks.note(
        f"{path.name} was read with {counted(layout.rows, 'row')} for each individual "
        f"(--sample-rows), {counted(layout.copies, 'column')} for each locus (--ploidy) and "
        f"{counted(layout.leading, 'column')} before the first allele (--leading-columns), and "
        f"with 0 as {'a missing' if zero_is_missing else 'an ordinary'} allele (--zero-allele)."
    )
    if layout.is_in_doubt:
        how, other = ("one individual", 1) if layout.has_suffixes else ("two individuals", 2)
        remarks.warn(
            f"In {path.name}, two rows whose labels differ only at their end were taken for {how}. "
            f"If that is wrong, so are all the calls: give --sample-rows {other}."
        )
    if missing is not None:
        remarks.note(f"In {path.name}, {missing} was read as a missing allele (--missing-allele).")
    samples = numbered_samples(path, list(map(layout.label, described)), remarks)
    if (
        layout.population
        and len(set(homes := [cells[layout.population] for cells in described])) > 1
    ):
        samples = samples.assign(population=homes)
    snps = None if layout.loci is None else pd.DataFrame({"id": layout.loci})
    genotypes = rows.finish(snps, samples, lambda code: _spelt(code - 1))
    unknown = ({missing} if missing else set()) | ({"0"} if zero_is_missing else set())
    census.warn_of_third_alleles(path, genotypes, unknown, remarks)
    return remarks.added_to(genotypes)


def _individuals(file: TextFile, layout: Layout, missing: str | None) -> Iterator[_Individual]:
    codes = _Numbers(_BASES | dict.fromkeys(["NA", "N", "n", "?", missing or "NA"], -9))
    lines = itertools.dropwhile(lambda row: row[0] < layout.first_line, fields(file))
    while group := list(itertools.islice(lines, layout.rows)):
        first_line, first = group[0]
        if len(group) < layout.rows or len({layout.label(cells) for _, cells in group}) > 1:
            problem = f"{first[0]!r} has not {layout.rows} rows, as the first individual has"
            raise file.error(first_line, problem)
        alleles = np.array(
            [_numbers(file, number, cells, layout, codes) for number, cells in group]
        )
        by_copy = alleles.reshape(-1, layout.copies).T if layout.copies > 1 else alleles
        yield first[: layout.leading], by_copy


def _spelt(allele: int) -> str:
    return chr(allele - _FIRST_BASE) if allele > _FIRST_BASE else str(allele)


class _Numbers(dict[str, int]):
    def __missing__(self, text: str) -> int:
        if not _NUMBER.fullmatch(text):
            raise KeyError(text)
        return self.setdefault(text, int(text))


def _numbers(
    file: TextFile, line: int, cells: list[str], layout: Layout, codes: dict[str, int]
) -> NDArray[np.int32]:
    if len(cells) != layout.width:
        raise file.error(line, f"there are {len(cells)} fields instead of {layout.width}")
    try:
        return np.fromiter(map(codes.__getitem__, cells[layout.leading :]), np.int32)
    except KeyError as error:
        (cell,) = error.args
        problem = (
            f"an allele must be a whole number or a base, not {cell[:20]!r}; see --missing-allele"
        )
        raise file.error(line, problem) from None


def _is_zero_missing(path: Path, layout: Layout, missing: str | None) -> bool:
    """Stacks and PLINK write 0 for a missing allele, but ipyrad and others number alleles from 0.

    It is an allele if the file has another code for missing, or heterozygotes with 0, or if no
    locus would otherwise have two alleles.
    """
    if start_of(path).startswith("# Stacks"):
        return True
    with_zero = heterozygous = 0
    has_zero = np.zeros(layout.n_loci, bool)
    least, most = np.full(layout.n_loci, np.iinfo(np.int32).max), np.zeros(layout.n_loci, np.int32)
    for _, alleles in _individuals(TextFile(path), layout, missing):
        if alleles.min() < 0:
            return False
        is_zero = alleles == 0
        has_zero |= is_zero.any(axis=0)
        with_zero += int(is_zero.any(axis=0).sum())
        heterozygous += int((is_zero.any(axis=0) & ~is_zero.all(axis=0)).sum())
        least = np.minimum(least, np.where(is_zero, least, alleles).min(axis=0))
        most = np.maximum(most, alleles.max(axis=0))
    is_third_code = has_zero & (least < most)
    if 2 * is_third_code.sum() > has_zero.sum():
        return True
    return heterozygous == 0 and (with_zero == 0 or bool(is_third_code.any()))
