"""The options of `read`. docs/formats.md says more of each."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Literal

from pcadapt_core._native.machine import available_gb
from pcadapt_core.common.kinds import SHARE, Choice, File, Names, Number, Switch, Text, Whole
from pcadapt_core.common.options import OptionSet, option
from pcadapt_core.data.packed import MAX_PLOIDY

FilePath = str | PathLike[str]


@dataclass(frozen=True, kw_only=True)
class FilterOptions(OptionSet):
    keep: FilePath | None = option(None, File(), "use only the individuals listed")
    remove: FilePath | None = option(None, File(), "leave out the individuals listed")
    contigs: Sequence[str] = option((), Names(), "test only these contigs")
    exclude_contigs: Sequence[str] = option((), Names(), "do not test these contigs")
    max_missing: float = option(1.0, SHARE, "do not test SNPs with a larger share of missing calls")
    max_sample_missing: float = option(1.0, SHARE, "leave out individuals with a larger share")
    pass_only: bool = option(False, Switch(), "do not test VCF or BCF records that failed a FILTER")


@dataclass(frozen=True, kw_only=True)
class ReadOptions(FilterOptions):
    pops: FilePath | None = option(None, File(), "table of each individual's id and population")
    pop_column: str | None = option(
        None, Text(), "the heading of the population column", needs="pops"
    )
    coords: FilePath | None = option(
        None, File(), "table of longitude and latitude, by individual or population"
    )
    format: str | None = option(
        None, Text(), "vcf, bcf, bed, ped, geno, pcadapt, lfmm, 012 or table (default: by suffix)"
    )
    ploidy: int | None = option(
        None, Whole(1, MAX_PLOIDY), "for matrices (default: 2, or 1 if no dosage exceeds 1)"
    )
    rows: Literal["snps", "samples"] | None = option(
        None, Choice("snps", "samples"), "what a table's rows are (default: by its first heading)"
    )
    sample_ids: FilePath | None = option(
        None, File(), "one id per line, for .geno, .pcadapt and .lfmm (default: 1, 2, ...)"
    )
    multiallelic: Literal["skip", "merge"] = option(
        "skip", Choice("skip", "merge"), "skip such sites, or merge their ALT alleles"
    )
    memory_gb: float = option(
        available_gb,
        Number(0, metavar="GB", above=True),
        "refuse a job that needs more (default: the free memory)",
    )
