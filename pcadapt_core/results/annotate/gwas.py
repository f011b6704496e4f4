"""Outliers that are also in a GWAS catalog (the paper's Table S4)."""

import pandas as pd

from pcadapt_core.data.contigs import match_contigs, plink_code_notes
from pcadapt_core.data.tables import is_placed
from pcadapt_core.scanning.every_snp import EverySnp


def gwas_overlap(
    snps: EverySnp, outliers: pd.DataFrame, catalog: pd.DataFrame
) -> tuple[pd.DataFrame, list[str]]:
    """Match by id, old or current, or without an rs id by position. Also returns warnings."""
    by_contig = snps.tested_by_contig()
    contigs = match_contigs(catalog["chrom"].unique(), by_contig.index[by_contig > 0])
    placed = catalog.assign(chrom=catalog["chrom"].map(contigs)).dropna(subset="chrom")
    found = pd.concat([_matches(tested, catalog, placed) for tested in snps.tested_blocks()])
    warning = (
        "No tested SNP is in the GWAS catalog, by id or by position. Check that the ids are rs "
        "numbers, or that the catalog is on the same assembly."
    )
    matched = set(found["chrom"][found["matched_by"] == "position"])
    used = {theirs: ours for theirs, ours in contigs.items() if ours in matched}
    found = found.drop(columns="chrom").drop_duplicates(["record", "snp", "trait", "pubmed"])
    table = outliers.merge(found.rename(columns={"snp": "catalog_id"}), on="record")
    return table, [warning] if found.empty else plink_code_notes(used, "The catalog's")


def _matches(tested: pd.DataFrame, catalog: pd.DataFrame, placed: pd.DataFrame) -> pd.DataFrame:
    """`placed` is the part of the catalog that is on our contigs, under our names for them."""
    snps = tested[["record", "chrom", "pos"]].assign(key=tested["id"].str.lower())
    has_several = snps["key"].str.contains(";", regex=False)  # VCF lists ids so.
    several = snps[has_several].assign(key=snps["key"][has_several].str.split(";")).explode("key")
    snps = pd.concat([snps[~has_several], several], ignore_index=True)
    known = [catalog.assign(key=catalog[name].str.lower()) for name in ("snp", "current")]
    by_id = snps.merge(pd.concat(known).drop(columns=["chrom", "pos"]), on="key")
    named = snps["record"][snps["key"].str.fullmatch(r"rs\d+")]
    unnamed = snps[~snps["record"].isin(named) & is_placed(snps)]
    by_position = unnamed.astype({"chrom": str}).merge(
        placed.astype({"chrom": str}), on=["chrom", "pos"]
    )
    found = pd.concat([by_id.assign(matched_by="id"), by_position.assign(matched_by="position")])
    return found[["record", "chrom", "snp", "trait", "pubmed", "matched_by"]]


def trait_counts(overlap: pd.DataFrame) -> pd.DataFrame:
    """Count the outliers of each trait."""
    counts = overlap.groupby("trait")["record"].nunique().rename("outlier_snps").reset_index()
    return counts.sort_values(["outlier_snps", "trait"], ascending=[False, True])
