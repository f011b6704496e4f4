"""The records that are left out of every scan, each with its reason."""

import numpy as np

from pcadapt_core.counts import sample_missing, snp_counts
from pcadapt_core.errors import InputError, listing
from pcadapt_core.genotypes import Genotypes


def screen(genotypes: Genotypes, min_maf: float) -> Genotypes:
    """Leave out the records that no method can score, and those too rare to be wanted."""
    counts = snp_counts(genotypes)
    copies = counts.called * genotypes.ploidy
    minor = np.minimum(counts.total, copies - counts.total)
    screened = (
        genotypes.exclude(counts.called == 0, "all_missing")
        .exclude(minor == 0, "monomorphic")
        .exclude(counts.scatter == 0, "invariant_genotype")
        .exclude(minor / np.maximum(copies, 1) < min_maf, "low_maf")
    )
    if len(screened.tested) == 0:
        reasons = screened.snps["status"].value_counts()
        listed = ", ".join(f"{count} {status}" for status, count in reasons.items() if count)
        raise InputError(f"no SNP is left to test ({listed})")
    if (counts.called[screened.tested] < genotypes.n_samples).all():
        empty = sample_missing(screened, screened.tested) == len(screened.tested)
        if empty.any():
            raise InputError(
                f"no tested SNP is called in {listing(genotypes.samples['id'][empty])}; "
                "leave such individuals out with --max-sample-missing or --remove"
            )
    return screened
