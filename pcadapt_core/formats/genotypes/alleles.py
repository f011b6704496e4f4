"""Formats that spell out each individual's alleles, and do not say which of them to count."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.messages import InputError, listing
from pcadapt_core.data.packed import MAX_PLOIDY
from pcadapt_core.data.packed.assembly import SampleRows, count_other_allele
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.data.tables import snp_table
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.text import TextFile

NO_ALLELE = 0
_NINES = ("9", "99", "999")
_USUAL_MULTIALLELIC_SHARE = 0.2


class AlleleRows:
    """Individuals, one at a time. In the end dosages count the minor allele, as PLINK's would."""

    def __init__(self, file: TextFile, n_snps: int, ploidy: int, memory_gb: float) -> None:
        if ploidy > MAX_PLOIDY:
            raise InputError(f"{file.path} has ploidy {ploidy}; at most {MAX_PLOIDY} can be read")
        self._file, self._ploidy = file, ploidy
        self._rows = SampleRows(file.path, n_snps, ploidy, memory_gb)
        # The first two alleles met at each SNP, and whether there was a third.
        self._first, self._second = np.full((2, n_snps), NO_ALLELE, np.int32)
        self._has_third = np.zeros(n_snps, bool)
        self._half_missing = 0

    def add(self, alleles: NDArray[np.int32]) -> None:
        """Add one individual's (copies, SNPs) alleles, which are any numbers but `NO_ALLELE`."""
        known = alleles != NO_ALLELE
        for copy, is_known in zip(alleles, known, strict=True):
            self._first = np.where(self._first == NO_ALLELE, copy, self._first)
            is_other = is_known & (copy != self._first)
            self._second = np.where(is_other & (self._second == NO_ALLELE), copy, self._second)
            self._has_third |= is_other & (copy != self._second)
        is_called = known.all(axis=0)
        self._half_missing += int((known.any(axis=0) & ~is_called).sum())
        dosages = np.where(is_called, (alleles != self._first).sum(axis=0), -1)
        self._rows.add(dosages.astype(np.int8), self._file.share_read)

    def finish(
        self, snps: pd.DataFrame | None, samples: pd.DataFrame, spell: Callable[[int], str]
    ) -> Genotypes:
        """`spell` gives the name of an allele, from its number."""
        counts = {
            "half_missing_calls": self._half_missing,
            "multiallelic_sites": int(self._has_third.sum()),
        }
        genotypes = self._rows.transposed().finish(snps, samples, {"counts": counts})
        tallies = genotypes.counts()
        counts_major = 2 * tallies.total > self._ploidy * tallies.called
        count_other_allele(genotypes, np.flatnonzero(counts_major))
        counted = np.where(counts_major, self._first, self._second).tolist()
        other = np.where(counts_major, self._second, self._first).tolist()
        names = {code: spell(code) for code in {*counted, *other} - {NO_ALLELE}} | {NO_ALLELE: "."}
        table = genotypes.snps.assign(
            counted=[names[code] for code in counted], other=[names[code] for code in other]
        )
        genotypes = replace(genotypes, snps=snp_table(len(table), table))
        return genotypes.exclude(self._has_third, "multiallelic")


class Census:
    """A missing call has its code in every copy, so that code is never in a heterozygote.

    Alleles are counted by their numbers, of which negative ones are missing. `spell` names them.
    """

    def __init__(self, spell: Callable[[int], str]) -> None:
        self._spell, self._met, self._in_heterozygotes = spell, set[int](), set[int]()
        self.heterozygotes = self.heterozygotes_with_zero = 0

    def add(self, alleles: NDArray[np.int32]) -> None:
        """Add one individual's (copies, SNPs) alleles."""
        mixed = alleles[:, (alleles != alleles[0]).any(axis=0) & (alleles >= 0).all(axis=0)]
        self._met.update(pd.unique(alleles.ravel()).tolist())
        self._in_heterozygotes.update(pd.unique(mixed.ravel()).tolist())
        self.heterozygotes += mixed.shape[1]
        self.heterozygotes_with_zero += int((mixed == 0).any(axis=0).sum())

    @property
    def codes(self) -> set[str]:
        return {self._spell(code) for code in self._met if code >= 0}

    @property
    def never_heterozygous(self) -> set[str]:
        return self.codes - set(map(self._spell, self._in_heterozygotes))

    def missing_code(self) -> str | None:
        """Return 9, 99 or 999 if it is never heterozygous, and two other alleles remain."""
        nines = [code for code in _NINES if code in self.never_heterozygous]
        return nines[-1] if nines and len(self.codes) > 2 else None

    def warn_of_third_alleles(
        self, path: Path, genotypes: Genotypes, missing: set[str], remarks: Remarks
    ) -> None:
        """`missing` are the codes that were read as missing."""
        count = genotypes.source["counts"]["multiallelic_sites"]
        suspects = sorted(self.never_heterozygous - missing) if self.heterozygotes else []
        if count > (0 if suspects else _USUAL_MULTIALLELIC_SHARE * genotypes.n_snps):
            sign = f" No heterozygote has {listing(suspects)}." if suspects else ""
            remarks.warn(
                f"{count:,} of the {genotypes.n_snps:,} loci of {path.name} have more than two "
                f"alleles, and are not tested.{sign} If a code means missing, give it with "
                "--missing-allele."
            )
