"""Signs that genotypes are not what they seem, whichever format they came in."""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.tables import OK
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.repeats import without_repeats

# Enough to see a fault of a whole file, in a few hundredths of a second.
_SAMPLED_CALLS, _LEAST_SAMPLED_SNPS = 2_000_000, 500
_LEAST_CALLS = 200
_LARGE_LOSS, _LEAST_LOST = 0.2, 20


def some_dosages(genotypes: SnpData) -> NDArray[np.int8]:
    """Return the dosages of evenly spaced SNPs."""
    wanted = max(_SAMPLED_CALLS // genotypes.n_samples, _LEAST_SAMPLED_SNPS)
    return genotypes.dosages(np.arange(0, genotypes.n_snps, max(genotypes.n_snps // wanted, 1)))


def with_suspicions(genotypes: SnpData) -> SnpData:
    """Leave out the records that were read twice, and warn of whatever else looks wrong."""
    remarks = Remarks()
    _mixed_ploidy(genotypes, remarks)
    _large_loss(genotypes, remarks)
    if genotypes.has_calls:
        _no_reference_calls(genotypes, remarks)
    return remarks.added_to(without_repeats(genotypes, remarks))


def _large_loss(genotypes: SnpData, remarks: Remarks) -> None:
    """Only what the user asked for is left out in silence."""
    counts = genotypes.snps["status"].value_counts().drop([OK, "failed_filter"], errors="ignore")
    if (lost := counts.sum()) > max(_LARGE_LOSS * genotypes.n_snps, _LEAST_LOST):
        reasons = ", ".join(f"{count:,} {status}" for status, count in counts.items() if count)
        remarks.warn(f"{lost:,} of the {genotypes.n_snps:,} records cannot be tested: {reasons}.")


def _mixed_ploidy(genotypes: SnpData, remarks: Remarks) -> None:
    if len(ploidies := genotypes.source.get("calls_by_ploidy", {})) > 1:
        found = ", ".join(f"{count:,} of ploidy {ploidy}" for ploidy, count in ploidies.items())
        remarks.warn(
            f"Calls differ in ploidy ({found}). All were scaled to ploidy {genotypes.ploidy}, as "
            "PLINK does for X in males, so fst, fmodel and bayescan overcount the smaller calls."
        )


def _no_reference_calls(genotypes: SnpData, remarks: Remarks) -> None:
    """Merging files of one individual each leaves a gap wherever one has no ALT allele.

    A converted file may count either allele, so it is enough that each SNP lacks one homozygote.
    """
    dosages = some_dosages(genotypes)
    missing, ploidy = dosages < 0, genotypes.ploidy
    if dosages.size < _LEAST_CALLS or missing.mean() < 0.05:
        return
    zeros, full = (dosages == 0).sum(axis=1), (dosages == ploidy).sum(axis=1)
    advice = (
        f"and {missing.mean():.0%} of the calls are missing, as after merging VCFs of one "
        "individual each. Allele frequencies are then wrong. Call the individuals jointly or, if "
        "all were covered at every site, merge with bcftools merge --missing-to-ref."
    )
    is_telling = ploidy > 1 and genotypes.n_samples >= 20 and len(dosages) >= 100
    if "calls_by_ploidy" in genotypes.source and zeros.sum() < 0.01 * missing.sum():
        how_many = "Almost no" if zeros.any() else "No"
        remarks.warn(f"{how_many} call is homozygous for REF, {advice}")
    elif is_telling and (dosages == 1).any() and not np.minimum(zeros, full).any():
        remarks.warn(f"No SNP has both homozygotes, {advice}")
