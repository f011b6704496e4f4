"""The genes of each region."""

import numpy as np
import pandas as pd

_MOST_GENES = 20


def with_genes(regions: pd.DataFrame, genes: pd.DataFrame) -> pd.DataFrame:
    """Name the genes that a region overlaps, nearest to its lead SNP first, or else the nearest."""
    by_contig = dict(list(genes.groupby("chrom")))
    named: list[str | None] = []
    for region in regions.to_dict("records"):
        if (near := by_contig.get(region["chrom"])) is None:
            named.append(None)
            continue
        lead = region["start"] if pd.isna(region["lead_pos"]) else region["lead_pos"]
        ranked = near.assign(
            distance=np.maximum(near["start"] - lead, lead - near["end"]).clip(0),
            other=near["biotype"] != "protein_coding",
        ).sort_values(["distance", "other", "gene"])
        overlaps = (ranked["start"] <= region["end"]) & (region["start"] <= ranked["end"])
        names = list(ranked["gene"][overlaps].unique()) or [ranked["gene"].iloc[0]]
        named.append(" ".join(names[:_MOST_GENES] + (["..."] if len(names) > _MOST_GENES else [])))
    return regions.assign(genes=pd.array(named, dtype="string"))
