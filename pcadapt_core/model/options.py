"""The options that several methods share, and those of `find`. It loads no numerical library."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

from pcadapt_core._native.machine import usable_cores
from pcadapt_core.common.kinds import Number, Switch, Whole, WholeOrAuto
from pcadapt_core.common.options import OptionSet, option
from pcadapt_core.data import FIT_SNPS

MAX_K = 50
BY_TRACY_WIDOM = "K was chosen by a Tracy-Widom test of each component."


def k_option() -> Any:
    return option("auto", WholeOrAuto(1, MAX_K), "the number of factors")


def min_maf_option(default: float) -> Any:
    return option(default, Number(0, 0.5, "SHARE"), "do not test rarer alleles")


@dataclass(frozen=True, kw_only=True)
class ScanOptions(OptionSet):
    """Every method takes these."""

    seed: int = option(1, Whole(0), "all randomness descends from it")
    threads: int = option(
        usable_cores, Whole(1), "results do not depend on it (default: all cores)"
    )
    min_maf: float = min_maf_option(0.0)

    def remarks(self) -> Iterator[str]:
        """Yield what the report's paragraph on methods should say of these settings."""
        if self.min_maf:
            yield f"SNPs with a minor allele frequency below {self.min_maf:g} were left out."


@dataclass(frozen=True, kw_only=True)
class StreamOptions(ScanOptions):
    """The methods that can fit on a sample of the SNPs, and score all in chunks, take these."""

    fits_rare_alleles: ClassVar[bool] = False

    fit_snps: int = option(
        FIT_SNPS, Whole(1000), "of more SNPs than this, fit on about so many, and still score all"
    )


@dataclass(frozen=True, kw_only=True)
class StructureOptions(ScanOptions):
    """The methods that fit factors take these."""

    K: int | Literal["auto"] = k_option()
    ld_thin: bool = option(
        False, Switch(), "fit the factors on SNPs thinned for linkage, and still score all"
    )
    ld_r2: float = option(
        0.1, Number(0.01, 1, "R2"), "the largest r^2 that thinning leaves", needs="ld_thin"
    )

    def remarks(self) -> Iterator[str]:
        if self.K == "auto":
            yield BY_TRACY_WIDOM
        yield from super().remarks()
        if self.ld_thin:
            yield f"Factors were fitted on SNPs thinned to r\xb2 \u2264 {self.ld_r2:g}."


@dataclass(frozen=True, kw_only=True)
class ComponentOptions(StructureOptions, StreamOptions):
    """The tests on principal components take these."""


@dataclass(frozen=True, kw_only=True)
class MahalanobisOptions(ComponentOptions):
    """As in R pcadapt, every SNP that is tested shapes the fit."""

    fits_rare_alleles = True
    min_maf: float = min_maf_option(0.05)


@dataclass(frozen=True, kw_only=True)
class FindOptions(StreamOptions):
    """`find` allows for LD by itself and makes regions. Each of its steps can be turned off."""

    K: int | Literal["auto"] = k_option()
    sample_checks: bool = option(
        True, Switch(), "let duplicates, relatives, contaminated samples and outliers shape the fit"
    )
    thinning: bool = option(True, Switch(), "do not thin linked SNPs before fitting the factors")
    block_checks: bool = option(
        True, Switch(), "let blocks, sex-linked SNPs and organelles shape the fit"
    )
    artefact_checks: bool = option(
        True, Switch(), "do not look for paralogs, null alleles, strand flips and batches"
    )
    clumping: bool = option(True, Switch(), "make each outlier a region of its own")
    region_fdr: float = option(
        0.1, Number(0, 1, "Q", above=True), "regions have a smaller q-value; --fdr sets it too"
    )

    def remarks(self) -> Iterator[str]:
        if self.K == "auto":
            yield BY_TRACY_WIDOM
        yield from super().remarks()
