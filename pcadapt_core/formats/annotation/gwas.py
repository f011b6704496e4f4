"""The NHGRI-EBI GWAS catalog, with its old or its current column names."""

import re
from pathlib import Path

import pandas as pd

from pcadapt_core.common.messages import InputError
from pcadapt_core.formats import delimited
from pcadapt_core.formats.text import TextFile

_HEADINGS = {
    "snp": ("snps", "snp", "rsid"),
    "trait": ("diseasetrait", "trait", "mappedtrait", "phenotype"),
    "chrom": ("chrid", "chrom", "chr"),
    "pos": ("chrpos", "pos"),
    "pubmed": ("pubmedid", "pmid"),
    "current": ("snpidcurrent",),
}
_BETWEEN_SNPS = re.compile(r"[,;]|\sx\s")


def read_gwas_catalog(path: Path) -> pd.DataFrame:
    """Return one row per SNP and association: `snp`, `trait`, `chrom`, `pos` (or 0), `pubmed`.

    `current` is the id into which dbSNP has merged the SNP, or else the id itself.
    """
    # The catalog has been published in Windows-1252 as well as UTF-8. Only trait names can differ.
    file = TextFile(path, lenient=True)
    rows = delimited.rows(file, line_breaks=False)
    line, header = next(rows)
    columns = {name: delimited.find_column(header, names) for name, names in _HEADINGS.items()}
    if columns["snp"] is None or columns["trait"] is None:
        raise file.error(line, "expected a header with the columns SNPS and DISEASE/TRAIT")
    needed = max(index or 0 for name, index in columns.items() if name != "current")
    records: list[dict[str, object]] = []
    for line, cells in rows:
        if len(cells) <= needed:
            raise file.error(line, f"there are {len(cells)} columns instead of {len(header)}")
        cells += [""] * (len(header) - len(cells))
        row = {name: "" if index is None else cells[index] for name, index in columns.items()}
        records += _by_snp(row)
    if not records:
        raise InputError(f"{path} holds no associations")
    return pd.DataFrame(records).drop_duplicates()


def _by_snp(row: dict[str, str]) -> list[dict[str, object]]:
    """A haplotype or an interaction lists several SNPs, and may list their places alongside."""
    snps = [snp for snp in _listed(row["snp"]) if snp]
    alongside = {name: _listed(row[name]) for name in ("chrom", "pos", "current")}
    records: list[dict[str, object]] = []
    for index, snp in enumerate(snps):
        own = {
            name: cells[index] if len(cells) == len(snps) else ""
            for name, cells in alongside.items()
        }
        number = own["current"].removeprefix("rs").removesuffix(".0")
        records.append(
            {
                **row,
                "snp": snp,
                "chrom": own["chrom"],
                "pos": _position(own["pos"]),
                "current": f"rs{number}" if number.isdecimal() else snp,
            }
        )
    return records


def _position(text: str) -> int:
    """R may have written it as 1e+05. The catalog leaves it out, or says why there is none."""
    try:
        value = float(text)
    except ValueError:
        return 0
    return int(value) if value.is_integer() and 0 < value < 2**53 else 0


def _listed(cell: str) -> list[str]:
    return [part.strip() for part in _BETWEEN_SNPS.split(cell)]
