"""What a VCF holds besides calls: dosages, likelihoods, and the read counts of pools."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Floats, Mask
from pcadapt_core.common.messages import InputError
from pcadapt_core.data.disk.cell_spool import CellSpool
from pcadapt_core.data.disk.cells import DiskCells, DiskDosages, DiskLikelihoods, DiskPools
from pcadapt_core.data.disk.spool import SnpBatch
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.likelihoods.codes import encode
from pcadapt_core.data.tables import OK
from pcadapt_core.formats.genotypes.options import VcfOptions
from pcadapt_core.formats.genotypes.pooled import are_counts, two_alleles
from pcadapt_core.formats.genotypes.spooling import Spooling
from pcadapt_core.formats.genotypes.truncation import check_last_cell
from pcadapt_core.formats.genotypes.variants import Sites, bases_of, biallelic_statuses
from pcadapt_core.formats.genotypes.vcf.records import RecordFile, Records
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.tables.pool_sizes import with_pool_sizes
from pcadapt_core.formats.text import TextFile

# Imputation programs round, and may so pass the ploidy by a little.
_ROUNDING = 0.005
_MOST_BASES = 4
_KINDS: dict[str, type[DiskCells]] = {
    "AD": DiskPools,
    "DS": DiskDosages,
    "PL": DiskLikelihoods,
    "GL": DiskLikelihoods,
}


def read_field(path: Path, field: str, options: VcfOptions, spooling: Spooling) -> SnpData:
    if options.zero_depth != "auto":
        raise InputError("the option zero_depth applies to hard calls only")
    vcf, remarks = RecordFile(TextFile(path, workers=spooling.workers), spooling.tell), Remarks()
    samples = vcf.samples
    if field == "AD":
        samples = with_pool_sizes(samples, vcf.file, vcf.line, options, remarks, is_named=True)
    spool = CellSpool(_KINDS[field], path, samples, spooling.store, options.memory_gb)
    if field == "AD":
        _pools(vcf, spool, options, remarks)
    elif field == "DS":
        _dosages(vcf, spool, options, remarks)
    else:
        _likelihoods(vcf, spool, field, options)
    data = spool.finish(options.ploidy)
    if (data.snps["status"] == "no_genotypes").all():
        keys = "read counts (AD, RO and AO, or RD and AD)" if field == "AD" else field
        raise InputError(f"{path} has no {keys} in any record's FORMAT")
    check_last_cell(vcf.file, remarks)
    return remarks.added_to(data)


def _biallelic(
    vcf: RecordFile, keys: list[str], options: VcfOptions
) -> Iterator[tuple[Records, Sites, list[str], NDArray[np.intp]]]:
    """Yield records with their sites, their statuses, and the number of their one ALT base or 0."""
    for records in vcf.batches():
        sites = records.sites(np.any([records.has(key) for key in keys], axis=0))
        numbers = [bases[0][0] if len(bases) == 1 else 0 for bases in map(bases_of, sites.alt)]
        yield records, sites, biallelic_statuses(sites, options), np.array(numbers)


def _snps(sites: Sites, statuses: list[str]) -> SnpBatch:
    counted = [",".join(base for _, base in bases_of(alt)) or alt for alt in sites.alt]
    return sites.described(statuses, counted, sites.ref)


def _dosages(vcf: RecordFile, spool: CellSpool, options: VcfOptions, remarks: Remarks) -> None:
    """GT, where there is one, gives each call's ploidy, and stands in for a DS that is absent."""
    ploidy = options.ploidy or 2
    with_dosages = from_calls = scaled = 0
    for records, sites, statuses, alt in _biallelic(vcf, ["DS", "GT"], options):
        values = records.values("DS", alt[:, None] - 1)[0][..., 0]
        records.require(
            ~((values < -_ROUNDING) | (values > ploidy + _ROUNDING)),
            f"whose DS is not from 0 to {ploidy}; for polyploids give --ploidy",
        )
        (calls, ploidies), has_dosages = records.genotypes(), records.has("DS")
        is_absent = np.isnan(values) & (calls >= 0)
        values[is_absent] = calls[is_absent]
        is_smaller = (ploidies > 0) & (ploidies < ploidy)
        if is_smaller.any():
            # Some programs have scaled them already.
            is_smaller &= ~(is_smaller & (values > ploidies + _ROUNDING)).any(axis=1)[:, None]
            values[is_smaller] *= ploidy / ploidies[is_smaller]
        with_dosages, scaled = with_dosages + has_dosages.sum(), scaled + is_smaller.sum()
        from_calls += is_absent.sum()
        values = np.nan_to_num(values.clip(0, ploidy), nan=-1)
        spool.add(_snps(sites, statuses), values, vcf.file.share_read)
    if spool.n_snps and not with_dosages:
        raise InputError(f"{vcf.file.path} has no DS in any record's FORMAT")
    if from_calls:
        remarks.note(f"{from_calls:,} calls have no DS, and were taken for dosages.")
    if scaled:
        remarks.warn(
            f"{scaled:,} dosages are of a lower ploidy, and were scaled to ploidy {ploidy}."
        )


def _likelihoods(vcf: RecordFile, spool: CellSpool, key: str, options: VcfOptions) -> None:
    if options.ploidy not in (None, 2):
        raise InputError("likelihoods can be read for diploids only")
    for records, sites, statuses, alt in _biallelic(vcf, [key], options):
        # VCF 4.3, 1.6.2: the genotype j/k stands at k (k + 1) / 2 + j.
        heterozygote = alt * (alt + 1) // 2
        places = np.column_stack([0 * alt, heterozygote, heterozygote + alt])
        values, lengths = records.values(key, places)
        records.require(~np.isinf(values), f"whose {key} is out of range")
        if key == "PL":
            records.require(~(values < 0), "whose PL is negative; is it GL?")
        else:
            records.require(~(values > _ROUNDING), "whose GL is above 0, and so no logarithm")
        alleles = np.array([text.count(",") + 2 for text in sites.alt])[:, None]
        is_other = (lengths > 0) & (lengths != alleles * (alleles + 1) // 2)
        for row in np.flatnonzero(is_other.any(axis=1)):
            statuses[row] = "not_diploid" if statuses[row] == OK else statuses[row]
        logs = values / -10 if key == "PL" else values
        best = np.maximum(np.maximum(logs[..., 0], logs[..., 1]), logs[..., 2])
        codes = encode(10 ** (logs - best[..., None]).clip(-20))
        spool.add(_snps(sites, statuses), codes, vcf.file.share_read)


def _pools(vcf: RecordFile, spool: CellSpool, options: VcfOptions, remarks: Remarks) -> None:
    unmatched = []
    for records in vcf.batches():
        sites = records.sites(records.has("AD") | (records.has("RO") & records.has("AO")))
        bases = [bases_of(alt)[: _MOST_BASES - 1] for alt in sites.alt]
        places = np.full((len(bases), _MOST_BASES + 1), -1)
        for row, listed in enumerate(bases):
            places[row, : len(listed) + 1] = [0, *(number for number, _ in listed)]
            if "*" in (alleles := sites.alt[row].split(",")):
                places[row, -1] = 1 + alleles.index("*")
        reads, is_unmatched = _reads(records, places)
        counted, depth, chosen, has_third = two_alleles(reads, _MOST_BASES, places[:, 0].copy())
        # Callers list the errors of deep pools as alleles, so the reads decide what is a third.
        statuses = [
            ("multiallelic" if third else OK) if status in (OK, "multiallelic") else status
            for status, third in zip(biallelic_statuses(sites, options), has_third, strict=True)
        ]
        for row in np.flatnonzero(is_unmatched).tolist():
            statuses[row] = "unmatched_depths"
            unmatched.append(records.lines[row])
        names = [
            [ref, *(base for _, base in listed), *"." * _MOST_BASES]
            for ref, listed in zip(sites.ref, bases, strict=True)
        ]
        first, second = (
            [own[at] for own, at in zip(names, side, strict=True)] for side in chosen.T
        )
        snps = sites.described(statuses, first, second)
        spool.add(snps, DiskPools.cells(counted, depth), vcf.file.share_read)
    if unmatched:
        remarks.warn(
            f"In {len(unmatched):,} records, the first on line {unmatched[0]}, AD has more values "
            "than there are alleles, as after splitting a complex record. They are not tested."
        )


def _reads(records: Records, places: NDArray[np.intp]) -> tuple[Floats, Mask]:
    """Return (records, pools, alleles) reads: GATK's AD, VarScan's RD and AD, or RO and AO.

    Also tells the records whose AD is too long for their alleles.
    """
    of_ref, of_alt = places[:, :1], places[:, 1:] - 1
    reads, lengths = records.values("AD", places)
    n_alleles = np.array([alt.count(",") + 2 for alt in records.columns["ALT"]])
    # VarScan's AD leaves out REF.
    is_varscan = records.has("RD") & (lengths.max(axis=1) < n_alleles)
    has_depths = records.has("AD")
    is_variant = places[:, 1] > 0
    is_short = (lengths == 1) & (is_variant & ~is_varscan)[:, None]
    records.require(~is_short, "whose AD lacks the reads of one allele")
    for chosen, ref, alt in ((is_varscan, "RD", "AD"), (~has_depths, "RO", "AO")):
        if chosen.any():
            (first, _), (others, counts) = records.values(ref, of_ref), records.values(alt, of_alt)
            reads[chosen] = np.concatenate([first, others], axis=2)[chosen]
            lengths[chosen] = 1 + counts[chosen]
    records.require(are_counts(reads), "whose reads are not whole numbers, 0 or more")
    return np.nan_to_num(reads), lengths.max(axis=1) > n_alleles
