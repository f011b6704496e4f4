"""The options that choose outliers and annotate them."""

from dataclasses import dataclass, fields
from typing import Any, Literal, Self

from pcadapt_core.errors import InputError, listing
from pcadapt_core.io.options import FilePath

_ENRICHMENT = ("flank", "min_genes", "max_genes", "permutations", "count")


@dataclass(frozen=True, kw_only=True)
class AnnotateOptions:
    """Checked options. The defaults of the enrichment test are the paper's."""

    fdr: float | None = None
    top: int | None = None
    genes: FilePath | None = None
    gene_sets: FilePath | None = None
    gwas: FilePath | None = None
    flank: int = 5000
    min_genes: int = 10
    max_genes: int = 1000
    permutations: int = 100_000
    count: Literal["snps", "genes"] = "snps"

    @classmethod
    def checked(cls, given: dict[str, Any]) -> Self:
        if unknown := given.keys() - {field.name for field in fields(cls)}:
            raise InputError(f"there is no option {listing(sorted(unknown))}")
        options = cls(**given)
        if options.gene_sets is None and (idle := [name for name in _ENRICHMENT if name in given]):
            raise InputError(f"the option {idle[0]} applies only together with gene_sets")
        if options.gene_sets is not None and options.genes is None:
            raise InputError("gene_sets needs genes, to tell which SNPs lie in which gene")
        for name, least in (("flank", 0), ("min_genes", 1), ("max_genes", 1), ("permutations", 1)):
            if not least <= getattr(options, name) < 2**31:
                raise InputError(f"{name} must be {least} or more, not {getattr(options, name)}")
        if options.count not in ("snps", "genes"):
            raise InputError(f"count must be 'snps' or 'genes', not {options.count!r}")
        return options
