"""From outliers to genes, gene sets and traits."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from pcadapt_core.formats.annotation.genes import read_gene_sets, read_genes
from pcadapt_core.formats.annotation.gwas import read_gwas_catalog
from pcadapt_core.results.annotate.genes import nearest_genes, on_our_contigs, with_genes
from pcadapt_core.results.annotate.gwas import gwas_overlap, trait_counts
from pcadapt_core.results.frequencies import mark_outliers
from pcadapt_core.results.options import AnnotateOptions
from pcadapt_core.scanning.result import ScanResult, every_snp
from pcadapt_core.stats.constants import DEFAULT_FDR

TOP_PER_FACTOR = 10


@dataclass(frozen=True)
class Findings:
    """Tables by name, the rule that chose the outliers in words, warnings and any genes."""

    tables: dict[str, pd.DataFrame]
    rule: str
    options: AnnotateOptions
    warnings: list[str] = field(default_factory=list)
    genes: pd.DataFrame | None = None


class Annotator:
    """Reads the annotation files at once, so that a bad one is found before a long scan."""

    def __init__(self, given: dict[str, Any]) -> None:
        self.given, self.options = given, AnnotateOptions.checked(given)
        genes, sets, gwas = self.options.genes, self.options.gene_sets, self.options.gwas
        self.files = [Path(path) for path in (genes, sets, gwas) if path is not None]
        self._genes = None if genes is None else read_genes(Path(genes))
        self._sets = None if sets is None else read_gene_sets(Path(sets))
        self._catalog = None if gwas is None else read_gwas_catalog(Path(gwas))

    @property
    def rule(self) -> dict[str, Any]:
        """The arguments of `ScanResult.outliers`."""
        return {"fdr": self.options.fdr, "top": self.options.top}

    def check_contigs(self, snps: pd.DataFrame) -> None:
        if self._genes is not None:
            on_our_contigs(self._genes, snps)

    def findings(self, result: ScanResult) -> Findings:
        outliers = result.outliers(**self.rule)
        snps = every_snp(result)
        tables, warnings = {"outliers": outliers}, list[str]()
        if result.regions is not None:
            tables = {"regions": result.regions} | tables
        genes = None
        if self._genes is not None:
            genes, warnings = on_our_contigs(self._genes, snps.tested())
            # Programs may count on the place of `gene`, so the columns of further tests follow it.
            later = outliers.loc[:, "flags":].columns[1:].tolist() if "flags" in outliers else []
            outliers = nearest_genes(outliers, genes)
            outliers = tables["outliers"] = outliers[[*outliers.columns.drop(later), *later]]
            for name in (name for name in ("regions", "peaks") if name in result.tables):
                tables[name] = with_genes(result.tables[name], genes)
        if result.regions is not None and outliers["region"].isna().any():
            warnings.append(
                f"Regions were made at q < {result.parameters['region_fdr']:g}, so some of these "
                "outliers lie in none. Run pcadapt find with --fdr to make more."
            )
        if "factor" in outliers:
            best = outliers.groupby("factor").head(TOP_PER_FACTOR)
            tables["top_per_factor"] = best.sort_values("factor", kind="stable")
        if "frequencies" in result.tables:
            tables["frequencies"], notes = mark_outliers(result.tables["frequencies"], outliers)
            warnings += notes
        if self._sets is not None and genes is not None:
            # Imported here because SciPy's sparse matrices are slow to load.
            from pcadapt_core.results.annotate.enrichment import enrichment

            seed = result.parameters["seed"]
            tables["enrichment"] = enrichment(
                snps.tested(), outliers, genes, self._sets, self.options, seed
            )
        if self._catalog is not None:
            overlap, notes = gwas_overlap(snps, outliers, self._catalog)
            tables |= {"gwas_overlap": overlap, "gwas_traits": trait_counts(overlap)}
            warnings += notes
        return Findings(tables, self._rule(result), self.options, warnings, genes)

    def _rule(self, result: ScanResult) -> str:
        if self.options.top is not None:
            rule = f"the {self.options.top:,} highest scores"
        elif "qvalue" in result.snps:
            rule = f"q < {self.options.fdr or DEFAULT_FDR:g}"
        else:
            rule = "the highest 1% of scores"
        return f"{rule} with alpha > 0" if "alpha" in result.snps else rule
