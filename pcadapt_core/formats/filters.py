"""Leaving out individuals, contigs and poorly called SNPs."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.messages import InputError, listing, near_miss
from pcadapt_core.data.contigs import match_contigs, plink_code_notes
from pcadapt_core.data.interface import SnpData, block_slices
from pcadapt_core.formats.options import POOL_FILTERS, ReadOptions
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.tables.samples import read_id_list


def apply_filters(genotypes: SnpData, options: ReadOptions) -> SnpData:
    """Filter by contig, then individuals by list and by missingness, then SNPs by missingness."""
    remarks = Remarks()
    if options.contigs:
        genotypes = genotypes.exclude(~_on(genotypes, options.contigs, remarks), "excluded_contig")
    if options.exclude_contigs:
        unwanted = _on(genotypes, options.exclude_contigs, remarks)
        genotypes = genotypes.exclude(unwanted, "excluded_contig")
    genotypes = remarks.added_to(genotypes)
    if genotypes.unit == "pool":
        from pcadapt_core.formats.pool_filters import filter_sites, with_least_depth

        genotypes = _filter_samples(with_least_depth(genotypes, options), options)
        genotypes = filter_sites(genotypes, options)
    elif given := [name for name in POOL_FILTERS if getattr(options, name) is not None]:
        raise InputError(f"the option {given[0]} applies to pools, and these are {genotypes.kind}")
    else:
        genotypes = _filter_samples(genotypes, options)
    if options.max_missing < 1:
        genotypes = genotypes.exclude(_gapped(genotypes, options.max_missing), "high_missing")
    return genotypes


def _gapped(genotypes: SnpData, most: float) -> NDArray[np.bool_]:
    """Return the records at which more than this share of the calls is missing."""
    n, gapped = genotypes.n_samples, np.empty(genotypes.n_snps, bool)
    for block in block_slices(genotypes.n_snps, max(n // 4, 64)):
        gapped[block] = (n - genotypes.counts(np.arange(block.start, block.stop)).called) / n > most
    return gapped


def _on(genotypes: SnpData, wanted: Sequence[str], remarks: Remarks) -> NDArray[np.bool_]:
    names, present = [str(name) for name in wanted], genotypes.snps["chrom"].unique().tolist()
    matched = match_contigs(names, present)
    if unknown := [name for name in names if name not in matched]:
        raise InputError(
            f"there is no contig {listing(unknown)}{near_miss(unknown[0], present)}; the data have "
            f"{listing(present)}"
        )
    remarks.notes += plink_code_notes(matched, "The filter's")
    return genotypes.snps["chrom"].isin(list(matched.values())).to_numpy()


def _filter_samples(genotypes: SnpData, options: ReadOptions) -> SnpData:
    ids, keep = genotypes.samples["id"], np.ones(genotypes.n_samples, bool)
    for path, wanted in ((options.keep, True), (options.remove, False)):
        if path is not None:
            listed, remarks = read_id_list(Path(path), genotypes.samples, options.id_column)
            keep &= ids.isin(listed).to_numpy() == wanted
            genotypes = remarks.added_to(genotypes)
    if options.max_sample_missing < 1 and len(rows := genotypes.tested):
        keep &= genotypes.sample_missing(rows) / len(rows) <= options.max_sample_missing
    if not keep.any():
        raise InputError(f"the filters leave no {genotypes.unit}")
    record = {"removed_samples": genotypes.source.get("removed_samples", []) + ids[~keep].tolist()}
    genotypes = replace(genotypes, source=genotypes.source | record)
    return genotypes if keep.all() else genotypes.take_samples(np.flatnonzero(keep))
