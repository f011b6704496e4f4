"""Genotypes for BayeScan, with the tables that turn its numbers back into names."""

from pathlib import Path

import numpy as np
import pandas as pd

from pcadapt_core.data.interface import SnpData
from pcadapt_core.formats.genotypes.bayescan import write_bayescan
from pcadapt_core.formats.tables.tsv import write_tsv
from pcadapt_core.results.folder import replacing
from pcadapt_core.results.stored import write_record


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
