"""Reading a .ped file."""

from pathlib import Path

import numpy as np

from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.formats.genotypes import plink_tables
from pcadapt_core.formats.genotypes.alleles import NO_ALLELE, AlleleRows
from pcadapt_core.formats.genotypes.options import FormatOptions
from pcadapt_core.formats.genotypes.ped import ped_files
from pcadapt_core.formats.genotypes.plink_tables import FAM_WIDTH
from pcadapt_core.formats.text import TextFile

_MISSING = ("0", "N", "-", ".", "-9")


def read_ped(path: Path, options: FormatOptions) -> Genotypes:
    """Read calls of two fields, such as `A G`, or compound ones, such as `AG`."""
    ped, map_path = ped_files(path)
    snps, file = plink_tables.read_snps(map_path, plink_tables.MAP), TextFile(ped)
    rows, names = AlleleRows(file, len(snps), 2, options.memory_gb), []
    codes = _AlleleCodes.fromkeys(_MISSING, NO_ALLELE)
    is_compound = _is_compound(ped, len(snps))
    width = FAM_WIDTH + (len(snps) if is_compound else 2 * len(snps))
    for number, fields in plink_tables.fields_of(file, file.lines(), width):
        names.append(fields[:2])
        alleles = fields[FAM_WIDTH:]
        if is_compound:
            if set(map(len, alleles)) != {2}:
                raise file.error(number, "a compound call must have two letters, such as AG or 00")
            alleles = list("".join(alleles))
        rows.add(np.fromiter(map(codes.__getitem__, alleles), np.int32).reshape(-1, 2).T)
    letters = {code: allele.upper() for allele, code in codes.items()}
    return rows.finish(snps, plink_tables.pedigree_samples(ped, names), letters.__getitem__)


def _is_compound(ped: Path, n_snps: int) -> bool:
    lines = (line for _, line in TextFile(ped).lines() if not line.startswith("#"))
    calls = next(lines, "").split()[FAM_WIDTH:]
    return len(calls) == n_snps and set(map(len, calls)) == {2}


class _AlleleCodes(dict[str, int]):
    """Numbers alleles as they are met, in either letter case."""

    def __missing__(self, allele: str) -> int:
        self[allele] = self.setdefault(allele.upper(), len(self))
        return self[allele]
