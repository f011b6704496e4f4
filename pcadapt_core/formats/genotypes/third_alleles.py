"""Records with several ALT alleles, of which all but one are rare or absent."""

import numpy as np
from numpy.typing import NDArray

MOST_ALLELES = 63
"""A mask has a bit for each."""
_RARE_SHARE = 0.05


def main_alt(copies: NDArray[np.int64], no_bases: int) -> int:
    """Return the number of the commonest ALT base, or 0 if the other ALT alleles are not rare.

    `copies` are those of each allele, REF first. `no_bases` has a bit for each that is no base.
    The compiled reader of VCF takes this function in, so it keeps to what Numba knows.
    """
    best = of_alt = 0
    for allele in range(1, len(copies)):
        of_alt += copies[allele]
        if not no_bases >> allele & 1 and (best == 0 or copies[allele] > copies[best]):
            best = allele
    others = of_alt - copies[best]
    return best if others == 0 or others < _RARE_SHARE * (copies[0] + of_alt) else 0
