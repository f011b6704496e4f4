"""Which genes lie at or near SNPs."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.messages import InputError, listing
from pcadapt_core.data.contigs import match_contigs, plink_code_notes
from pcadapt_core.data.tables import is_placed

_MOST_GENES = 20


def on_our_contigs(genes: pd.DataFrame, snps: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Respell the genes' contigs as the SNPs do, and report SNPs that no gene can be near."""
    placed = snps["chrom"][is_placed(snps)]
    if placed.empty:
        raise InputError("genes cannot be assigned, because no SNP has a contig and a position")
    ours, theirs = placed.unique().tolist(), genes["chrom"].unique().tolist()
    names = match_contigs(theirs, ours)
    if not names:
        raise InputError(
            f"the genes lie on contigs such as {listing(theirs, 3)}, but the SNPs on "
            f"{listing(ours, 3)}; rename one set, or use the annotation of the same assembly"
        )
    bare = placed[~placed.isin(list(names.values()))]
    warnings = plink_code_notes(names, "The genes'")
    if not bare.empty:
        warnings.append(
            f"{len(bare):,} SNPs lie on contigs without any gene: {listing(bare.unique())}."
        )
    respelt = genes.assign(chrom=genes["chrom"].map(names)).dropna(subset="chrom")
    return respelt.reset_index(drop=True), warnings


def nearest_genes(snps: pd.DataFrame, genes: pd.DataFrame) -> pd.DataFrame:
    """Add `gene`, and its `distance` in bases, which is 0 inside it.

    Among genes at the same distance a protein-coding one comes first, then the shortest.
    """
    ranked = genes.assign(
        other=genes["biotype"] != "protein_coding", length=genes["end"] - genes["start"]
    ).sort_values(["other", "length", "gene"])
    contigs = {
        chrom: (group["start"].to_numpy(), group["end"].to_numpy(), group["gene"].to_numpy())
        for chrom, group in ranked.groupby("chrom")
    }
    found: list[tuple[str | None, int | None]] = []
    for chrom, pos in zip(snps["chrom"], snps["pos"], strict=True):
        if chrom in contigs and pos > 0:
            starts, ends, names = contigs[chrom]
            distances = np.maximum(np.maximum(starts - pos, pos - ends), 0)
            found.append((names[distances.argmin()], distances.min()))
        else:
            found.append((None, None))
    return snps.assign(
        gene=pd.array([name for name, _ in found], dtype="string"),
        distance=pd.array([distance for _, distance in found], dtype="Int64"),
    )


def snps_in_genes(
    snps: pd.DataFrame, genes: pd.DataFrame, flank: int
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Return the row numbers of each SNP and gene that are at most `flank` bases apart."""
    contigs = pd.Index(genes["chrom"].unique())
    # One axis for all contigs, each 2^40 bases long.
    ours, theirs = (
        contigs.get_indexer(pd.Index(t["chrom"].astype(str))) << 40 for t in (snps, genes)
    )
    places = np.where(snps["pos"] > 0, ours + snps["pos"].to_numpy(), -1)
    order = places.argsort()
    first = np.searchsorted(places[order], theirs + np.maximum(genes["start"] - flank, 1))
    counts = np.searchsorted(places[order], theirs + genes["end"] + flank, side="right") - first
    ranks = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts - first, counts)
    return order[ranks], np.repeat(np.arange(len(genes)), counts)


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
