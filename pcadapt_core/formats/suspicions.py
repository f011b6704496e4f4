"""Signs that genotypes are not what they seem, whichever format they came in."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.errors import listing
from pcadapt_core.data.interface import Rows, SnpData, block_slices
from pcadapt_core.formats.remarks import Remarks

# Enough to see a fault of a whole file, in a few hundredths of a second.
_SAMPLED_CALLS, _LEAST_SAMPLED_SNPS = 2_000_000, 500
_LEAST_CALLS = 200


def some_dosages(genotypes: SnpData) -> NDArray[np.int8]:
    """Return the dosages of evenly spaced SNPs."""
    wanted = max(_SAMPLED_CALLS // genotypes.n_samples, _LEAST_SAMPLED_SNPS)
    return genotypes.dosages(np.arange(0, genotypes.n_snps, max(genotypes.n_snps // wanted, 1)))


def with_suspicions(genotypes: SnpData) -> SnpData:
    """Leave out the records that were read twice, and warn of whatever else looks wrong."""
    remarks = Remarks()
    _mixed_ploidy(genotypes, remarks)
    if genotypes.has_calls:
        _no_reference_calls(genotypes, remarks)
    return remarks.added_to(_without_repeats(genotypes, remarks))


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


def _without_repeats(genotypes: SnpData, remarks: Remarks) -> SnpData:
    rows = _sharing_a_position(genotypes.snps)
    if len(rows) == 0:
        return genotypes
    if genotypes.streams:
        copies = rows[_copies(genotypes.subset(rows), remarks)]
    else:
        copies = _copies(genotypes, remarks)
    if len(copies) == 0:
        return genotypes
    is_copy = np.zeros(genotypes.n_snps, bool)
    is_copy[copies] = True
    return genotypes.exclude(is_copy, "duplicate")


def _sharing_a_position(snps: pd.DataFrame) -> Rows:
    """Return the records that have the contig and position of another."""
    contigs, places = snps["chrom"].cat.codes.to_numpy(), snps["pos"].to_numpy()
    same_contig, order = contigs[1:] == contigs[:-1], None
    heads = contigs[np.append(True, ~same_contig)]
    if len(np.unique(heads)) < len(heads) or (same_contig & (places[1:] < places[:-1])).any():
        order = np.lexsort((places, contigs))
        contigs, places = contigs[order], places[order]
    as_next = (contigs[1:] == contigs[:-1]) & (places[1:] == places[:-1])
    rows = np.flatnonzero(np.append(as_next, False) | np.append(False, as_next))
    return rows if order is None else np.sort(order[rows])


def _copies(genotypes: SnpData, remarks: Remarks) -> Rows:
    """Return the records that repeat an earlier one in full, and warn of any kind of repeat."""
    later, earlier = _repeats(genotypes)
    same_calls = np.zeros(len(later), bool)
    for block in block_slices(len(later), genotypes.n_samples):
        equal = genotypes.dosages(later[block]) == genotypes.dosages(earlier[block])
        same_calls[block] = equal.all(axis=1)
    # Without alleles or a position, equal names and calls may be two SNPs of one short locus.
    has_alleles = (genotypes.snps["counted"] != ".").to_numpy()[later]
    is_placed = genotypes.placed[later] if len(later) else same_calls
    copies, conflicts = later[same_calls & is_placed], later[~same_calls & is_placed & has_alleles]
    if len(conflicts):
        remarks.warn(
            f"{len(conflicts):,} records repeat an earlier position and its alleles with other "
            f"calls, the first at {_site(genotypes, conflicts[0])}. All were kept."
        )
    if len(namesakes := later[same_calls & ~is_placed]):
        remarks.warn(
            f"{len(namesakes):,} records repeat an earlier id and its calls, such as "
            f"{listing(genotypes.snps['id'][namesakes], 3)}. All were kept; was a file read twice?"
        )
    if len(copies):
        remarks.warn(
            f"{len(copies):,} records repeat an earlier position, its alleles and its calls, the "
            f"first at {_site(genotypes, copies[0])}. Each site is tested once; do the files "
            "overlap?"
        )
    return copies


def _repeats(genotypes: SnpData) -> tuple[Rows, Rows]:
    """Return the tested records that repeat a site, and the first record of that site for each."""
    snps, rows = genotypes.snps, genotypes.tested
    sites = snps.iloc[rows][["chrom", "pos", "counted", "other"]]
    is_unplaced = ~genotypes.placed[rows]
    names = np.zeros(len(rows), np.intp)
    ids = snps["id"].to_numpy()[rows[is_unplaced]]
    # A record with neither a position nor an id repeats nothing.
    names[is_unplaced] = np.where(ids == ".", -1 - np.arange(len(ids)), pd.factorize(ids)[0])
    groups = sites.assign(name=names).groupby([*sites.columns, "name"], observed=True, sort=False)
    _, firsts, group = np.unique(groups.ngroup().to_numpy(), return_index=True, return_inverse=True)
    repeats = firsts[group] != np.arange(len(rows))
    return rows[repeats], rows[firsts[group][repeats]]


def _site(genotypes: SnpData, row: int) -> str:
    return f"{genotypes.snps['chrom'][row]}:{genotypes.snps['pos'][row]}"
