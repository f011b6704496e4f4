"""PLINK 1's text file set."""

from pathlib import Path

import numpy as np
import pandas as pd

from pcadapt_core.common.messages import InputError
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.formats.genotypes import plink_tables
from pcadapt_core.formats.genotypes.alleles import NO_ALLELE, AlleleRows, Census
from pcadapt_core.formats.genotypes.options import AlleleOptions
from pcadapt_core.formats.genotypes.plink_tables import FAM_WIDTH
from pcadapt_core.formats.genotypes.recognising import ped_files
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.text import TextFile

_MISSING = ("N", "NA", ".", "?", "-9")
# PLINK writes no half-missing call. A few are slips, but so many are the heterozygotes of 0.
_LEAST_DOUBTFUL_CALLS, _LEAST_DOUBTFUL_SHARE = 20, 0.25


def read_ped(path: Path, options: AlleleOptions) -> Genotypes:
    """Read as PLINK would, and then again if the calls show other codes to be the missing ones."""
    ped, map_path = ped_files(path)
    snps, remarks = plink_tables.read_snps(map_path, plink_tables.MAP), Remarks()
    missing = {"-"} if options.zero_allele == "allele" else {"-", "0"}
    if options.missing_allele is not None:
        missing.add(options.missing_allele.upper())
    genotypes, census = _read_calls(ped, snps, missing, options)
    if (found := _missing_codes(ped, census, missing, options)) != missing:
        del genotypes
        genotypes, missing = _read_calls(ped, snps, found, options)[0], found
    if "-" in census.codes - census.never_heterozygous and options.missing_allele != "-":
        with_indels = _read_calls(ped, snps, missing - {"-"}, options)[0]
        if len(with_indels.tested) == len(genotypes.tested):
            genotypes = with_indels
            remarks.warn(
                f"In {ped.name}, - pairs with other alleles, and was read as a deletion. If it "
                "means missing, give --missing-allele=-."
            )
        else:
            remarks.warn(
                f"In {ped.name}, - was read as missing, though it pairs with other alleles."
            )
    census.warn_of_third_alleles(ped, genotypes, missing, remarks)
    if (missing := missing - {"-"}) != {"0"}:
        further = "".join(f", and {code} as missing (--missing-allele)" for code in missing - {"0"})
        remarks.note(
            f"{ped.name} was read with 0 as {'a missing' if '0' in missing else 'an ordinary'} "
            f"allele (--zero-allele){further}."
        )
    return remarks.added_to(genotypes)


def _missing_codes(ped: Path, census: Census, given: set[str], options: AlleleOptions) -> set[str]:
    missing = set(given)
    if options.missing_allele is None and (code := census.missing_code()) is not None:
        missing.add(code)
    if options.zero_allele is not None or "0" not in census.codes:
        return missing
    if census.codes - missing == {"1"}:  # PLINK's --recode 01.
        return missing - {"0"}
    with_zero = census.heterozygotes_with_zero
    if with_zero >= max(_LEAST_DOUBTFUL_CALLS, _LEAST_DOUBTFUL_SHARE * census.heterozygotes):
        raise InputError(
            f"{ped}: {with_zero:,} calls pair 0 with another allele, so 0 may be an allele or "
            "half of a call may be missing; give --zero-allele allele or --zero-allele missing"
        )
    return missing


def _read_calls(
    ped: Path, snps: pd.DataFrame, missing: set[str], options: AlleleOptions
) -> tuple[Genotypes, Census]:
    """Read calls of two fields, such as `A G`, or compound ones, such as `AG`."""
    file, codes = TextFile(ped), _AlleleCodes()
    rows, names = AlleleRows(file, len(snps), 2, options.memory_gb), []
    census, unknown = Census(codes.spell), [codes[allele] for allele in sorted(missing)]
    is_compound = _is_compound(ped, len(snps))
    width = FAM_WIDTH + (len(snps) if is_compound else 2 * len(snps))
    for number, fields in plink_tables.fields_of(file, file.lines(), width):
        names.append(fields[:2])
        letters = fields[FAM_WIDTH:]
        if is_compound:
            if set(map(len, letters)) != {2}:
                raise file.error(number, "a compound call must have two letters, such as AG or 00")
            letters = list("".join(letters))
        alleles = np.fromiter(map(codes.__getitem__, letters), np.int32).reshape(-1, 2).T.copy()
        census.add(alleles)
        rows.add(np.where((alleles < 0) | np.isin(alleles, unknown), NO_ALLELE, alleles + 1))
    samples = plink_tables.pedigree_samples(ped, names)
    return rows.finish(snps, samples, lambda code: codes.spell(code - 1)), census


def _is_compound(ped: Path, n_snps: int) -> bool:
    lines = (line for _, line in TextFile(ped).lines() if not line.startswith("#"))
    calls = next(lines, "").split()[FAM_WIDTH:]
    return len(calls) == n_snps and set(map(len, calls)) == {2}


class _AlleleCodes(dict[str, int]):
    """Numbers alleles as they are met, in either letter case. 0 is 0, and a missing one -1."""

    def __init__(self) -> None:
        super().__init__(dict.fromkeys(_MISSING, -1) | {"0": 0})
        self._letters = ["0"]

    def __missing__(self, allele: str) -> int:
        if allele.upper() not in self:
            self[allele.upper()] = len(self._letters)
            self._letters.append(allele.upper())
        return self.setdefault(allele, self[allele.upper()])

    def spell(self, code: int) -> str:
        return self._letters[code]
