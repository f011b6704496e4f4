"""BayeScan's input for codominant markers: allele counts, population by population.

A line has a locus, its copies, its alleles and their counts.
"""

import re
from array import array
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.data.pools import Pools
from pcadapt_core.data.tables import OK
from pcadapt_core.formats.genotypes.matrices import unnamed_samples
from pcadapt_core.formats.genotypes.options import BayeScanCountOptions
from pcadapt_core.formats.genotypes.pooled import PoolRows
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.tables.snps import listed_snps
from pcadapt_core.formats.text import BLANKS, TextFile

_SECTION = re.compile(r"\[(\w+)\]\s*=\s*([0-9]{1,9})")
_LOCUS = re.compile(r"[0-9]{1,15}(\s+[0-9]{1,15}){3,}")


class _Lines:
    """The lines of a file that must go on."""

    def __init__(self, file: TextFile) -> None:
        self.file, self.number = file, 1
        self.rest: Iterator[tuple[int, str]] = file.lines()

    def take(self, wanted: str) -> str:
        if (found := next(self.rest, None)) is None:
            raise self.file.error(self.number, f"the file ends before {wanted}, so it is truncated")
        self.number = found[0]
        return found[1].strip(BLANKS)

    def section(self, name: str) -> int:
        line = self.take(f"[{name}]")
        found = _SECTION.fullmatch(line)
        if found is None or found[1].lower() != name or (name != "pop" and int(found[2]) == 0):
            raise self.file.error(self.number, f"expected [{name}]=N, not {line[:40]!r}")
        return int(found[2])


def read_bayescan_counts(path: Path, options: BayeScanCountOptions) -> Pools:
    lines, remarks = _Lines(TextFile(path)), Remarks()
    n_loci, n_populations = lines.section("loci"), lines.section("populations")
    tables = [_population(lines, n_loci) for _ in range(n_populations)]
    if (spare := next(lines.rest, None)) is not None:
        problem = f"the file goes on beyond its {n_populations} populations of {n_loci} loci"
        raise lines.file.error(spare[0], problem)
    first, copies, alleles = np.stack(tables, axis=2).swapaxes(0, 1)
    rows = PoolRows(path, unnamed_samples(path, n_populations, options, "pool"), options.memory_gb)
    rows.add(first, copies, share_read=1)
    snps = listed_snps(options.snp_table, n_loci, remarks)
    snps = pd.DataFrame(index=range(n_loci)) if snps is None else snps
    snps["status"] = np.where(alleles.max(axis=1) > 2, "multiallelic", OK)
    return remarks.added_to(rows.finish(snps, "alleles", None))


def _population(lines: _Lines, n_loci: int) -> NDArray[np.int64]:
    """Return each locus's count of the first allele, its copies and its number of alleles."""
    population, values = lines.section("pop"), array("q")
    for locus in range(1, n_loci + 1):
        wanted = f"locus {locus} of population {population}"
        line = lines.take(wanted)
        if not _LOCUS.fullmatch(line):
            raise lines.file.error(
                lines.number,
                f"expected {wanted}, as its number, its allele copies, its number of alleles and "
                f"their counts, not {line[:40]!r}",
            )
        number, copies, alleles, *counts = map(int, line.split())
        if number != locus:
            raise lines.file.error(lines.number, f"expected {wanted}, not locus {number}")
        if len(counts) != alleles:
            problem = f"there are {3 + len(counts)} columns instead of {3 + alleles}"
            raise lines.file.error(lines.number, problem)
        if sum(counts) != copies:
            problem = f"the counts add up to {sum(counts)}, not to {copies}"
            raise lines.file.error(lines.number, problem)
        values.extend((counts[0], copies, alleles))
    return np.array(values).reshape(n_loci, 3)
