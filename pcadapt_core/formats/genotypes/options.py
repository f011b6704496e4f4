"""The options of the formats."""

from dataclasses import dataclass
from os import PathLike
from typing import Any, Literal

from pcadapt_core._native.machine import available_gb
from pcadapt_core.common.kinds import Choice, File, Number, Schema, Switch, Text, Whole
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
class AlleleOptions(FormatOptions):
    """For files that spell out alleles, and whose writers differ on the code of a missing one."""

    zero_allele: Literal["missing", "allele"] | None = option(
        None, Choice("missing", "allele"), "what 0 is (default: told from the file)"
    )
    missing_allele: str | None = option(
        None, Text(), "a further code of a missing allele (default: 9, 99 or 999 if it acts as one)"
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
class UnnamedOptions(FormatOptions):
    """For files that do not name their samples."""

    sample_ids: str | PathLike[str] | None = option(
        None, File(), "one id per line (default: 1, 2, ...)"
    )


@dataclass(frozen=True, kw_only=True)
class BareMatrixOptions(UnnamedOptions, CodedMatrixOptions):
    """For matrices without names."""


class PoolSize(File):
    """One number, one for each pool in order, or a table. In Python, also a mapping from ids."""

    metavar, expected = (
        "N|N,N|FILE",
        "a number of individuals, 1 or more; a list of them; or a file",
    )

    def accepts(self, value: Any) -> bool:
        if isinstance(value, dict):
            value = list(value.values())
        sizes = value if isinstance(value, list) else [value]
        return super().accepts(value) or all(map(Number(1, 1e9).accepts, sizes))

    def schema(self) -> Schema:
        return {"type": ["number", "string", "array"], "minimum": 1, "items": Number(1).schema()}

    def parse(self, text: str) -> Any:
        try:
            sizes = [float(part) for part in text.split(",")]
        except ValueError:
            return text
        return sizes if len(sizes) > 1 else sizes[0]

    def plain(self, value: Any) -> Any:
        if hasattr(value, "items"):
            return {str(name): self.plain(size) for name, size in value.items()}
        if isinstance(value, str):
            return self.parse(value)
        if hasattr(value, "tolist"):
            return value.tolist()
        return list(value) if isinstance(value, tuple) else value


class Field(Choice):
    """A key of VCF's FORMAT, in any letter case."""

    def parse(self, text: str) -> Any:
        return text.upper()

    def plain(self, value: Any) -> Any:
        return value.upper() if isinstance(value, str) else value


@dataclass(frozen=True, kw_only=True)
class PoolOptions(MatrixOptions):
    """For formats that may hold pools."""

    pool_size: Any = option(
        None, PoolSize(), "the data are pools of this many individuals: one number, or one per pool"
    )


@dataclass(frozen=True, kw_only=True)
class FieldOptions(VariantOptions):
    """For records that may hold more than calls."""

    field: str | None = option(
        None,
        Field("GT", "DS", "PL", "GL", "AD"),
        "read calls, dosages, likelihoods or pools' reads (default: AD with --pool-size; DS for a "
        "VCF without GT or a .pgen with dosages; else GT)",
    )


@dataclass(frozen=True, kw_only=True)
class UnplacedOptions(FormatOptions):
    """For counts that say nothing of their SNPs."""

    snp_table: str | PathLike[str] | None = option(
        None, File(), "table of each SNP's id, chrom and pos, in the order of the counts"
    )


@dataclass(frozen=True, kw_only=True)
class TableOptions(CodedMatrixOptions, PoolOptions):
    rows: Literal["snps", "samples"] | None = option(
        None, Choice("snps", "samples"), "what the rows are (default: by the names on the edges)"
    )
    plain_words: Literal["snps", "skip"] | None = option(
        None, Choice("snps", "skip"), "what names without a digit, such as region, among SNPs' are"
    )


@dataclass(frozen=True, kw_only=True)
class VcfOptions(PoolOptions, FieldOptions, DepthOptions):
    """`ploidy` is for dosages and pools. Calls state their own."""


@dataclass(frozen=True, kw_only=True)
class StructureOptions(MatrixOptions, AlleleOptions):
    sample_rows: int | None = option(
        None, Whole(1, MAX_PLOIDY), "the rows of each individual (default: told from the labels)"
    )
    leading_columns: int | None = option(
        None, Whole(1), "the columns before the first allele (default: told from the file)"
    )


@dataclass(frozen=True, kw_only=True)
class SyncOptions(UnnamedOptions, PoolOptions):
    """It has none of its own."""


@dataclass(frozen=True, kw_only=True)
class BayPassOptions(UnplacedOptions, UnnamedOptions, PoolOptions):
    """It has none of its own."""


@dataclass(frozen=True, kw_only=True)
class BayeScanCountOptions(UnplacedOptions, UnnamedOptions):
    """It has none of its own."""


@dataclass(frozen=True, kw_only=True)
class FrequencyOptions(UnplacedOptions, UnnamedOptions, TableOptions):
    """It has none of its own."""
