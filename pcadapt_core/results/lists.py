"""Files for other programs: outliers for PLINK, vcftools and bedtools, and calls for BayeScan."""

from pathlib import Path

import numpy as np
import pandas as pd

from pcadapt_core.common.messages import counted
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.tables import is_placed
from pcadapt_core.formats.genotypes.bayescan import write_bayescan
from pcadapt_core.formats.tables.tsv import write_tsv
from pcadapt_core.results.folder import replacing
from pcadapt_core.results.stored import write_record
from pcadapt_core.scanning.every_snp import EverySnp


def write_outlier_lists(outliers: pd.DataFrame, snps: EverySnp, folder: Path) -> list[str]:
    """Write ids, PLINK ranges and vcftools positions. Returns warnings of what they omit."""
    outliers = outliers.sort_values("record")
    unusable = outliers["id"].isin([".", "", *snps.repeated(outliers["id"])])
    ids = outliers["id"][~unusable & ~outliers["id"].str.contains(r"\s")]
    placed = outliers[is_placed(outliers)]
    sites = list(zip(placed["chrom"], placed["pos"], placed["record"], strict=True))
    lists = {
        "outliers.ids.txt": ids.tolist(),
        "outliers.ranges.txt": [f"{c}\t{pos}\t{pos}\trecord{record}" for c, pos, record in sites],
        "outliers.positions.txt": [f"{c}\t{pos}" for c, pos, _ in sites],
    }
    for name, lines in lists.items():
        (folder / name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    if len(ids) < len(outliers):
        advice = "use outliers.ranges.txt or outliers.positions.txt"
        if not is_placed(outliers.drop(ids.index)).all():
            advice = "some have no position either, so go by the column record of outliers.tsv"
        return [
            f"outliers.ids.txt leaves out {counted(len(outliers) - len(ids), 'outlier')} "
            f"without a unique id; {advice}."
        ]
    return []


def write_regions_bed(regions: pd.DataFrame, path: Path) -> None:
    """Write the regions that have a place, in genome order. BED counts its starts from 0."""
    placed = regions.dropna(subset=["chrom", "start"]).sort_values(["chrom", "start"])
    lines = [
        f"{row['chrom']}\t{row['start'] - 1}\t{row['end']}\tregion_{row['region']}\n"
        for row in placed.to_dict("records")
    ]
    path.write_text("".join(lines), encoding="utf-8")


def export_bayescan(genotypes: SnpData, folder: Path) -> None:
    """Write `bayescan.txt` for the tested SNPs, with `loci.tsv` and `populations.tsv`."""
    loci = genotypes.snps[["chrom", "pos", "id", "status"]].copy()
    loci.insert(0, "record", np.arange(1, len(loci) + 1))
    loci["locus"] = pd.Series(range(1, len(genotypes.tested) + 1), genotypes.tested, "Int64")
    with replacing(folder, for_export=True) as new:
        names = write_bayescan(genotypes, new / "bayescan.txt")
        numbered = pd.DataFrame({"pop": range(1, len(names) + 1), "population": names})
        write_tsv(numbered, new / "populations.tsv")
        write_tsv(loci, new / "loci.tsv")
        write_record(new, export="bayescan", input=genotypes.source)
