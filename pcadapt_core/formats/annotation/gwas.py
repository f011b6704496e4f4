"""The NHGRI-EBI GWAS catalog, with its old or its current column names."""

import re
from pathlib import Path

import pandas as pd

from pcadapt_core.common.errors import InputError
from pcadapt_core.formats import delimited
from pcadapt_core.formats.text import TextFile

_HEADINGS = {
    "snp": ("snps", "snp", "rsid"),
    "trait": ("diseasetrait", "trait", "mappedtrait", "phenotype"),
    "chrom": ("chrid", "chrom", "chr"),
    "pos": ("chrpos", "pos"),
    "pubmed": ("pubmedid", "pmid"),
}


def read_gwas_catalog(path: Path) -> pd.DataFrame:
    """Return one row per SNP and association: `snp`, `trait`, `chrom`, `pos` (or 0), `pubmed`."""
    # The catalog has been published in Windows-1252 as well as UTF-8. Only trait names can differ.
    file = TextFile(path, lenient=True)
    rows = delimited.rows(file)
    line, header = next(rows)
    columns = {name: delimited.find_column(header, names) for name, names in _HEADINGS.items()}
    if columns["snp"] is None or columns["trait"] is None:
        raise file.error(line, "expected a header with the columns SNPS and DISEASE/TRAIT")
    needed, records = max(index or 0 for index in columns.values()), []
    for line, cells in rows:
        if len(cells) <= needed:
            raise file.error(line, f"there are {len(cells)} columns instead of {len(header)}")
        row = {name: "" if index is None else cells[index] for name, index in columns.items()}
        snps = [snp for snp in re.split(r"[,;]\s*|\s+x\s+", row["snp"]) if snp]
        pos = int(row["pos"]) if row["pos"].isdecimal() and len(snps) == 1 else 0
        records += [row | {"snp": snp, "pos": pos} for snp in snps]
    if not records:
        raise InputError(f"{path} holds no associations")
    return pd.DataFrame(records).drop_duplicates()
