"""Gene-set enrichment among each factor's outliers (the paper's Table S3)."""

from collections import defaultdict

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import sparse

from pcadapt_core.common.messages import InputError, listing
from pcadapt_core.formats.annotation.genes import GeneSet
from pcadapt_core.results.annotate.genes import snps_in_genes
from pcadapt_core.results.annotate.permutation import permutation_test
from pcadapt_core.results.options import AnnotateOptions

_COLUMNS = ["factor", "set", "description", "outlier_snps", "outlier_genes", "genes_tested"]
_COLUMNS += ["observed", "expected", "p_value", "fdr", "genes"]


def enrichment(
    tested: pd.DataFrame,
    outliers: pd.DataFrame,
    genes: pd.DataFrame,
    sets: list[GeneSet],
    options: AnnotateOptions,
    seed: int,
) -> pd.DataFrame:
    """Test every set for each factor, and return those that an outlier hits, best first."""
    # Names need not be unique, so a gene is known by its id where it has one.
    gene_codes, _ = pd.factorize(genes["gene_id"].where(genes["gene_id"] != "", genes["gene"]))
    names = genes["gene"].groupby(gene_codes).first()
    snp_rows, gene_rows = snps_in_genes(tested, genes, options.flank)
    snp_genes = _incidence(snp_rows, gene_codes[gene_rows], (len(tested), len(names)))
    gene_sets = _membership(
        genes.assign(code=gene_codes).iloc[np.unique(gene_rows)], sets, len(names)
    )
    sizes = gene_sets.sum(axis=0)
    kept = np.flatnonzero((options.min_genes <= sizes) & (sizes <= options.max_genes))
    if len(kept) == 0:
        raise InputError(
            f"no gene set has {options.min_genes} to {options.max_genes} genes with a tested SNP "
            f"(the largest has {sizes.max()}); change --min-genes or --max-genes"
        )
    gene_sets = gene_sets[:, kept]
    snp_sets = snp_genes @ gene_sets
    units = (snp_genes, gene_sets)
    if options.count == "snps":
        genic = np.unique(snp_rows)
        units = (_incidence(genic, genic, (len(tested), len(tested))), snp_sets)

    rng, tables = np.random.default_rng(seed), []
    groups = outliers.groupby("factor") if "factor" in outliers else [(pd.NA, outliers)]
    for factor, group in groups:
        rows = tested.index.get_indexer(group.index)
        hit = np.unique(snp_genes[rows].indices)
        by_set, hit_names = gene_sets[hit].T.tocsr(), names.to_numpy()[hit]
        members = np.split(hit_names[by_set.indices], by_set.indptr[1:-1])
        table = {
            "factor": factor,
            "set": [sets[index].name for index in kept],
            "description": [sets[index].description for index in kept],
            "outlier_snps": np.bincount(snp_sets[rows].indices, minlength=len(kept)),
            "outlier_genes": np.diff(by_set.indptr),
            "genes_tested": sizes[kept],
            "genes": [" ".join(sorted(found)) for found in members],
        }
        found = pd.DataFrame(table | permutation_test(*units, rows, options.permutations, rng))
        tables.append(found[found["observed"] > 0].sort_values(["fdr", "p_value", "set"]))
    return (
        pd.concat(tables, ignore_index=True)[_COLUMNS] if tables else pd.DataFrame(columns=_COLUMNS)
    )


def _incidence(rows: ArrayLike, columns: ArrayLike, shape: tuple[int, int]) -> sparse.csr_array:
    return sparse.csr_array((np.ones(np.size(rows), bool), (rows, columns)), shape)


def _membership(genes: pd.DataFrame, sets: list[GeneSet], n_genes: int) -> sparse.csr_array:
    """Match the sets' members with gene names or ids, in any letter case."""
    codes = defaultdict(set)
    for column in ("gene", "gene_id"):
        for name, code in zip(genes[column], genes["code"], strict=True):
            codes[name.upper()].add(code)
    pairs = [
        (code, index)
        for index, gene_set in enumerate(sets)
        for name in gene_set.genes
        for code in codes.get(name.upper(), ())
    ]
    if not pairs:
        raise InputError(
            f"no gene of the sets, such as {listing(sets[0].genes, 3)}, is among the genes with a "
            f"tested SNP, such as {listing(genes['gene'], 3)}"
        )
    rows, columns = np.array(pairs).T
    return _incidence(rows, columns, (n_genes, len(sets)))
