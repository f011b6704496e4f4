"""Telling the code of a missing allele from the alleles, where a file does not state it."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.errors import listing
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.formats.remarks import Remarks

_NINES = ("9", "99", "999")
_USUAL_MULTIALLELIC_SHARE = 0.2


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
