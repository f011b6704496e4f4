"""Reading a .ped file."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from pcadapt_core.data.packed.assembly import SampleRows, count_other_allele
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.data.tables import snp_table
from pcadapt_core.formats.genotypes.options import FormatOptions
from pcadapt_core.formats.genotypes.ped import ped_files
from pcadapt_core.formats.genotypes.plink_tables import fields_of, pedigree_samples, read_snps
from pcadapt_core.formats.text import TextFile

_NO_ALLELE = ("0", "N", "-", ".", "-9")


def read_ped(path: Path, options: FormatOptions) -> Genotypes:
    """Read a text file set. Dosages count the minor allele, which PLINK would make A1."""
    ped, map_path = ped_files(path)
    # A .map file may leave out the genetic distance.
    short = len(next(TextFile(map_path).lines(), (0, ""))[1].split()) == 3
    snps, file = read_snps(TextFile(map_path), 3 if short else 4), TextFile(ped)
    rows = SampleRows(ped, len(snps), 2, options.memory_gb)
    codes, names, half_missing = _AlleleCodes.fromkeys(_NO_ALLELE, 0), [], 0
    first, second = np.zeros((2, len(snps)), np.int32)
    many = np.zeros(len(snps), bool)
    for _, fields in fields_of(file, file.lines(), 6 + 2 * len(snps)):
        names.append(fields[:2])
        pair = np.fromiter(map(codes.__getitem__, fields[6:]), np.int32).reshape(-1, 2).T
        for allele in pair:
            first = np.where(first == 0, allele, first)
            second = np.where((second == 0) & (allele != first), allele, second)
            many |= (allele != 0) & (allele != first) & (allele != second)
        half_missing += int(((pair[0] == 0) != (pair[1] == 0)).sum())
        dosages = np.where(pair.all(axis=0), (pair != first).sum(axis=0), -1)
        rows.add(dosages.astype(np.int8), file.share_read)
    counts = {"half_missing_calls": half_missing, "multiallelic_sites": int(many.sum())}
    genotypes = rows.transposed().finish(snps, pedigree_samples(ped, names), {"counts": counts})
    major = np.flatnonzero(genotypes.counts().mean > 1)
    count_other_allele(genotypes, major)
    first[major], second[major] = second[major], first[major]
    letters = {code: allele.upper() for allele, code in codes.items()} | {0: "."}
    snps = snps.assign(counted=[letters[c] for c in second], other=[letters[c] for c in first])
    return replace(genotypes, snps=snp_table(len(snps), snps)).exclude(many, "multiallelic")


class _AlleleCodes(dict[str, int]):
    """Numbers alleles as they are met, in either letter case."""

    def __missing__(self, allele: str) -> int:
        self[allele] = self.setdefault(allele.upper(), len(self))
        return self[allele]
