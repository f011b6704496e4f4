"""Records that repeat another's site, as when two files overlap."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pcadapt_core.common.arrays import Rows
from pcadapt_core.common.messages import listing
from pcadapt_core.data.interface import SnpData, block_slices
from pcadapt_core.data.tables import contig_codes
from pcadapt_core.formats.remarks import Remarks

# Split multiallelic sites can be millions of records, so they are loaded about this many at a time.
_AT_ONCE = 1 << 16


def without_repeats(genotypes: SnpData, remarks: Remarks) -> SnpData:
    """Leave out the records that repeat an earlier one in full, and warn of any kind of repeat."""
    found = []
    for rows in _sharing_a_position(genotypes.snps):
        found.append([rows[kind] for kind in _by_kind(genotypes.subset(rows))])
    if not found:
        return genotypes
    copies, conflicts, namesakes = (np.sort(np.concatenate(k)) for k in zip(*found, strict=True))
    if len(conflicts):
        remarks.warn(
            f"{len(conflicts):,} records repeat an earlier position and its alleles with other "
            f"calls, the first at {_site(genotypes, conflicts[0])}. All were kept."
        )
    if len(namesakes):
        remarks.warn(
            f"{len(namesakes):,} records repeat an earlier id and its calls, such as "
            f"{listing(genotypes.id_column(namesakes), 3)}. All were kept; was a file read twice?"
        )
    if len(copies) == 0:
        return genotypes
    remarks.warn(
        f"{len(copies):,} records repeat an earlier position, its alleles and its calls, the first "
        f"at {_site(genotypes, copies[0])}. Each site is tested once; do the files overlap?"
    )
    is_copy = np.zeros(genotypes.n_snps, bool)
    is_copy[copies] = True
    return genotypes.exclude(is_copy, "duplicate")


def _sharing_a_position(snps: pd.DataFrame) -> Iterator[Rows]:
    """Yield the records that have the contig and position of another; those of one, together."""
    contigs, places = contig_codes(snps), snps["pos"].to_numpy()
    same_contig, order = contigs[1:] == contigs[:-1], None
    heads = contigs[np.append(True, ~same_contig)]
    if len(np.unique(heads)) < len(heads) or (same_contig & (places[1:] < places[:-1])).any():
        order = np.lexsort((places, contigs))
        contigs, places = contigs[order], places[order]
    as_before = np.append(False, (contigs[1:] == contigs[:-1]) & (places[1:] == places[:-1]))
    rows = np.flatnonzero(as_before | np.roll(as_before, -1))
    firsts = np.flatnonzero(~as_before[rows])
    cuts = firsts[np.unique(firsts // _AT_ONCE, return_index=True)[1]]
    for part in np.split(rows, cuts)[1:]:
        yield part if order is None else np.sort(order[part])


def _by_kind(genotypes: SnpData) -> list[Rows]:
    """Return the full copies, the repeats of a site with other calls, and those of an id alone."""
    later, earlier = _repeats(genotypes)
    same_calls = np.zeros(len(later), bool)
    for block in block_slices(len(later), genotypes.n_samples):
        equal = genotypes.dosages(later[block]) == genotypes.dosages(earlier[block])
        same_calls[block] = equal.all(axis=1)
    # Without alleles or a position, equal names and calls may be two SNPs of one short locus.
    has_alleles = (genotypes.snps["counted"] != ".").to_numpy()[later]
    is_placed = genotypes.placed[later]
    kinds = (same_calls & is_placed, ~same_calls & is_placed & has_alleles, same_calls & ~is_placed)
    return [later[kind] for kind in kinds]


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
