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
class DepthOptions(VariantOptions):
    """For records that may give each call's depth."""

    zero_depth: Literal["auto", "missing", "keep"] = option(
        "auto",
        Choice("auto", "missing", "keep"),
        "what a call of REF without any read is; auto is missing, unless calls were imputed",
    )


@dataclass(frozen=True, kw_only=True)
class MatrixOptions(FormatOptions):
    """For matrices of allele counts."""

    ploidy: int | None = option(
        None, Whole(1, MAX_PLOIDY), "the largest dosage (default: 2, or 1 if none exceeds 1)"
    )


@dataclass(frozen=True, kw_only=True)
class CodedMatrixOptions(MatrixOptions):
    """For matrices that any program may have written."""

    coding: Literal["counts", "dart", "centred"] | None = option(
        None,
        Choice("counts", "dart", "centred"),
        "allele counts, DArT's 0/2/1, or -1/0/1 (default: counts, unless they look otherwise)",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        is_diploid = self.coding in ("dart", "centred")
        self.require("ploidy", self.ploidy in (None, 2) or not is_diploid, "2 for this coding")


@dataclass(frozen=True, kw_only=True)
class BareMatrixOptions(CodedMatrixOptions):
    """For matrices without names."""

    sample_ids: str | PathLike[str] | None = option(
        None, File(), "one id per line (default: 1, 2, ...)"
    )
