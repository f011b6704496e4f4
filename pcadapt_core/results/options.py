"""The options that choose outliers and annotate them."""

from dataclasses import dataclass
from typing import Any, Literal

from pcadapt_core.common.kinds import Choice, File, Number, Whole
from pcadapt_core.common.messages import InputError
from pcadapt_core.common.options import OptionSet, option
from pcadapt_core.formats.options import FilePath

_LARGEST = 2**31 - 1


def _of_enrichment(default: int, least: int, help: str) -> Any:
    return option(default, Whole(least, _LARGEST), help, needs="gene_sets")


@dataclass(frozen=True, kw_only=True)
class AnnotateOptions(OptionSet):
    """The defaults of the enrichment test are the paper's."""

    fdr: float | None = option(
        None, Number(0, 1, "Q", above=True), "outliers have a smaller q-value (default: 0.1)"
    )
    top: int | None = option(
        None, Whole(1), "outliers are the N highest scores instead (default without q-values: 1%)"
    )
    genes: FilePath | None = option(
        None, File(), "GTF, GFF3 or PLINK gene list, for each outlier's nearest gene"
    )
    gene_sets: FilePath | None = option(
        None, File(), "GMT or Gowinda file, for enrichment by factor"
    )
    gwas: FilePath | None = option(None, File(), "GWAS catalog, for the outliers' traits")
    flank: int = _of_enrichment(5000, 0, "bases added to each end of a gene, for enrichment")
    min_genes: int = _of_enrichment(10, 1, "the smallest gene set")
    max_genes: int = _of_enrichment(1000, 1, "the largest gene set")
    permutations: int = _of_enrichment(100_000, 1, "for enrichment")
    count: Literal["snps", "genes"] = option(
        "snps",
        Choice("snps", "genes"),
        "count SNPs, or genes, which is safer with linkage",
        needs="gene_sets",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.gene_sets is not None and self.genes is None:
            raise InputError("gene_sets needs genes, to tell which SNPs lie in which gene")
