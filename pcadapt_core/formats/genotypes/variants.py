"""What VCF, BCF and .pgen share: the treatment of ploidy, of ALT's alleles and of FILTER."""

import functools
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Index, Mask
from pcadapt_core.common.messages import InputError
from pcadapt_core.data.disk.genotypes import DiskGenotypes
from pcadapt_core.data.disk.spool import CallBatch, SnpBatch, Spool
from pcadapt_core.data.packed.assembly import common_ploidy
from pcadapt_core.data.tables import OK
from pcadapt_core.formats.genotypes.options import DepthOptions, VariantOptions
from pcadapt_core.formats.genotypes.spooling import Spooling
from pcadapt_core.formats.genotypes.third_alleles import MOST_ALLELES, main_alt
from pcadapt_core.formats.remarks import Remarks

# Why a call is missing: it is so in the file; one of its alleles is; it is REF's without any read;
# it has an allele that is no base, or a rare third; or it has an ALT allele where there is none.
MISSING, HALF_MISSING, NO_READS, NO_BASE, UNLISTED = -1, -2, -3, -4, -5
# In an array of alleles: an unknown one, and the slots beyond a call's ploidy. These are htslib's.
UNKNOWN, BEYOND = -1, -2

# VCF 4.3, 1.6.1 and 5.5: an overlapping deletion, and "any other allele" as in a gVCF.
_NO_BASES = frozenset({"*", "<*>", "<NON_REF>"})
_UNUSUAL_ALT = re.compile("[,.*<]")
_PASSED = ("PASS", ".", "pass")
# A caller gives REF's call alone for want of reads. Imputation gives any.
_IMPUTED_SHARE = 0.02


@functools.lru_cache(1024)
def bases_of(alt: str) -> tuple[tuple[int, str], ...]:
    """Return the ALT alleles that are bases, each with its number in the record."""
    numbered = enumerate(alt.split(","), start=1)
    return tuple((n, allele) for n, allele in numbered if allele not in _NO_BASES | {"."})


def biallelic_statuses(sites: "Sites", options: VariantOptions) -> list[str]:
    """Say which records can be tested, for the kinds of data that cannot merge ALT alleles."""
    if options.multiallelic == "merge":
        raise InputError("--multiallelic merge applies to hard calls only")
    by_count = {0: "no_alt_allele", 1: OK}
    statuses = [by_count.get(len(bases_of(alt)), "multiallelic") for alt in sites.alt]
    for row, mark in enumerate(sites.filters):
        if not sites.has_genotypes[row]:
            statuses[row] = "no_genotypes"
        elif sites.pos[row] < 0:
            statuses[row] = "negative_position"
        elif options.pass_only and mark not in _PASSED:
            statuses[row] = "failed_filter"
    return statuses


@dataclass(frozen=True)
class Sites:
    """The fields of a batch of records, as VCF spells them."""

    chrom: Sequence[str]
    pos: Sequence[int]
    id: Sequence[str]
    ref: Sequence[str]
    alt: Sequence[str]
    filters: Sequence[str]
    has_genotypes: NDArray[np.bool_]

    def described(
        self, status: Sequence[str] | None, counted: Sequence[str], other: Sequence[str]
    ) -> SnpBatch:
        pos = self.pos if min(self.pos) >= 0 else [max(place, 0) for place in self.pos]
        alleles = {"counted": counted, "other": other}
        return SnpBatch.of(chrom=self.chrom, pos=pos, id=self.id, status=status, **alleles)


@dataclass(frozen=True)
class Batch:
    """Records that are ready to be stored, with their `counts` and their calls by `ploidies`."""

    snps: SnpBatch
    packed: CallBatch
    counts: dict[str, int]
    ploidies: dict[str, int]
    has_genotypes: bool


class Variants:
    """Variant records, a batch at a time. Dosages count the alleles other than REF."""

    def __init__(
        self, path: Path, samples: pd.DataFrame, options: VariantOptions, spooling: Spooling
    ) -> None:
        self._path, self._options = path, options
        self.drops_rare = options.multiallelic == "skip"
        self._spool = Spool(path, samples, spooling.store, options.memory_gb)
        self._counts: Counter[str] = Counter()
        self._ploidies: Counter[str] = Counter()
        self._any_genotypes = False

    def batch(
        self,
        sites: Sites,
        dosages: NDArray[np.int8],
        ploidies: NDArray[np.int8],
        main: Index,
        imputed: int = 0,
    ) -> Batch:
        """Prepare (SNPs, individuals) calls, in any thread.

        A missing call has a negative dosage and the ploidy 0. So many calls were `imputed`: they
        have an ALT allele, but no read. Where `main` is not 0, only that ALT allele counts.
        """
        snps, counts = self._described(sites, dosages, main)
        counts["half_missing_calls"] = int(np.count_nonzero(dosages == HALF_MISSING))
        if_any = {
            "calls_of_rare_third_alleles": int(np.count_nonzero(dosages[main > 0] == NO_BASE)),
            "calls_without_reads": int(np.count_nonzero(dosages == NO_READS)),
            "imputed_calls": imputed,
        }
        counts |= {name: count for name, count in if_any.items() if count}
        seen = {k: int(np.count_nonzero(ploidies == k)) for k in range(1, int(ploidies.max()) + 1)}
        seen = {k: count for k, count in seen.items() if count}
        ploidy = common_ploidy(self._path, seen)
        if len(seen) > 1:
            scaled = dosages * (ploidy // np.maximum(ploidies, 1))
            dosages = np.where(dosages < 0, dosages, scaled).astype(np.int8)
        by_ploidy = {str(k): count for k, count in seen.items()}
        packed = CallBatch.of(dosages, ploidy)
        return Batch(snps, packed, counts, by_ploidy, bool(sites.has_genotypes.any()))

    def batch_of_alleles(
        self, sites: Sites, alleles: NDArray[np.int16], unread: Mask | None
    ) -> Batch:
        """As `batch`, from (slots, SNPs, individuals) alleles. `unread` calls have no reads."""
        dosages, ploidies, main = calls_from_alleles(alleles, sites.alt, self._options)
        imputed = 0
        if unread is not None:
            imputed = int(np.count_nonzero(unread & (dosages > 0)))
            unfounded = unread & (dosages == 0)
            dosages[unfounded], ploidies[unfounded] = NO_READS, 0
        return self.batch(sites, dosages, ploidies, main, imputed)

    def add(self, batch: Batch, share_read: float) -> None:
        self._counts.update(batch.counts)
        self._ploidies.update(batch.ploidies)
        self._any_genotypes |= batch.has_genotypes
        self._spool.add(batch.snps, batch.packed, share_read)

    def _described(
        self, sites: Sites, dosages: NDArray[np.int8], main: Index
    ) -> tuple[SnpBatch, dict[str, int]]:
        alt = list(sites.alt)
        many, no_alternative, failed = np.zeros((3, len(alt)), bool)
        for row, alleles in enumerate(alt if _UNUSUAL_ALT.search("".join(alt)) else []):
            many[row] = "," in alleles and not main[row]
            if main[row]:
                alt[row] = alleles.split(",")[main[row] - 1]
            elif alleles == ".":
                no_alternative[row] = (dosages[row] == UNLISTED).any()
            elif "*" in alleles or "<" in alleles:
                bases = [allele for allele in alleles.split(",") if allele not in _NO_BASES]
                no_alternative[row] = not bases
                many[row] = len(bases) > 1 or (bool(bases) and (dosages[row] == NO_BASE).any())
                alt[row] = ",".join(bases) or alleles
        if not set(sites.filters).issubset(_PASSED):
            failed = np.array([mark not in _PASSED for mark in sites.filters])
        reasons = {
            "no_genotypes": ~sites.has_genotypes,
            "negative_position": np.less(sites.pos, 0),
            "failed_filter": failed & self._options.pass_only,
            "no_alt_allele": no_alternative,
            "multiallelic": many & (self._options.multiallelic == "skip"),
        }
        status = None
        if any(where.any() for where in reasons.values()):
            status = np.select(list(reasons.values()), list(reasons), OK).tolist()
        snps = sites.described(status, alt, sites.ref)
        return snps, {"multiallelic_sites": int(many.sum()), "sites_not_pass": int(failed.sum())}

    def finish(self) -> DiskGenotypes:
        if self._spool.n_snps and not self._any_genotypes:
            raise InputError(
                f"{self._path} has no called genotypes: GT is absent from every record's FORMAT. "
                "In a text VCF, --field PL or GL reads likelihoods, --field DS dosages, and "
                "--pool-size the read counts of pools"
            )
        source = {"counts": dict(self._counts), "calls_by_ploidy": dict(self._ploidies)}
        return self._spool.finish(source)


def calls_from_alleles(
    alleles: NDArray[np.int16], alt: Sequence[str], options: VariantOptions
) -> tuple[NDArray[np.int8], NDArray[np.int8], Index]:
    """Return the dosages, ploidies and main ALT of (slots, SNPs, individuals) alleles, as in GT."""
    known = (alleles >= 0).sum(axis=0, dtype=np.int8)
    whole = (known > 0) & (alleles != UNKNOWN).all(axis=0)
    missing = np.where(known > 0, HALF_MISSING, MISSING).astype(np.int8)
    dosages = np.where(whole, (alleles > 0).sum(axis=0, dtype=np.int8), missing)
    main = np.zeros(len(alt), np.intp)
    for row, listed in enumerate(alt):
        if listed == ".":
            dosages[row, (alleles[:, row] > 0).any(axis=0)] = UNLISTED
        elif _UNUSUAL_ALT.search(listed):
            names, own = listed.split(","), alleles[:, row]
            dropped = [number for number, name in enumerate(names, start=1) if name in _NO_BASES]
            if options.multiallelic == "skip" and 1 < len(names) < MOST_ALLELES:
                copies = np.bincount(own[own >= 0], minlength=len(names) + 1)[: len(names) + 1]
                main[row] = main_alt(copies, sum(1 << number for number in dropped))
            if main[row]:
                dropped = [number for number in range(1, len(names) + 1) if number != main[row]]
            dosages[row, np.isin(own, dropped).any(axis=0)] = NO_BASE
    return dosages, np.where(dosages < 0, 0, known).astype(np.int8), main


def minding_depth(
    path: Path, read: Callable[[bool], DiskGenotypes], options: DepthOptions
) -> DiskGenotypes:
    """Call `read`, which is told whether to take REF's calls without any read for missing."""
    genotypes, remarks = read(options.zero_depth != "keep"), Remarks()
    counts = genotypes.source["counts"]
    of_ref, of_alt = counts.get("calls_without_reads", 0), counts.pop("imputed_calls", 0)
    if of_ref and options.zero_depth == "auto" and of_alt > _IMPUTED_SHARE * of_ref:
        del genotypes
        genotypes = read(False)
        remarks.warn(
            f"{of_ref + of_alt:,} calls in {path.name} have no reads (DP = 0). {of_alt:,} of them "
            "have an ALT allele, so all were taken as imputed, and kept. --zero-depth missing "
            "leaves out those that are homozygous for REF."
        )
    elif of_ref:
        remarks.warn(
            f"{of_ref:,} calls in {path.name} are homozygous for REF but have no reads (DP = 0), "
            "as GATK writes missing calls. They were read as missing; --zero-depth keep keeps them."
        )
    return remarks.added_to(genotypes)
