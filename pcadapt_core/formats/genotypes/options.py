"""The options that several formats share."""

from dataclasses import dataclass
from os import PathLike
from typing import Literal

from pcadapt_core._native.machine import available_gb
from pcadapt_core.common.kinds import Choice, File, Number, Switch, Whole
from pcadapt_core.common.options import OptionSet, option
from pcadapt_core.data.packed import MAX_PLOIDY


@dataclass(frozen=True, kw_only=True)
class FormatOptions(OptionSet):
    """Every format takes these."""

    memory_gb: float = option(
        available_gb,
        Number(0, metavar="GB", above=True),
        "refuse a job that needs more (default: the free memory)",
    )


@dataclass(frozen=True, kw_only=True)
class VariantOptions(FormatOptions):
    """For records with REF, ALT and FILTER."""

    multiallelic: Literal["skip", "merge"] = option(
        "skip", Choice("skip", "merge"), "skip such sites, or merge their ALT alleles"
    )
    pass_only: bool = option(False, Switch(), "do not test records that failed a FILTER")


@dataclass(frozen=True, kw_only=True)
class MatrixOptions(FormatOptions):
    """For matrices of allele counts."""

    ploidy: int | None = option(
        None, Whole(1, MAX_PLOIDY), "the largest dosage (default: 2, or 1 if none exceeds 1)"
    )


@dataclass(frozen=True, kw_only=True)
class BareMatrixOptions(MatrixOptions):
    """For matrices without names."""

    sample_ids: str | PathLike[str] | None = option(
        None, File(), "one id per line (default: 1, 2, ...)"
    )
