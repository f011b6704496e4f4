"""What `plink --recode A` and `plink2 --export A` write."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from pcadapt_core.common.messages import InputError
from pcadapt_core.data.interface import SnpData
from pcadapt_core.formats import delimited
from pcadapt_core.formats.delimited import Row
from pcadapt_core.formats.genotypes.codes import DosageCodes, FractionError
from pcadapt_core.formats.genotypes.fractions import Fractions
from pcadapt_core.formats.genotypes.matrices import sample_lines
from pcadapt_core.formats.genotypes.options import FormatOptions
from pcadapt_core.formats.genotypes.plink_tables import pedigree_samples
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.text import TextFile

_LEADING = ("fid", "iid", "sid", "pat", "mat", "sex", "phenotype")


def read_raw(path: Path, options: FormatOptions) -> SnpData:
    """Dosages count the allele in each SNP's heading, such as rs1_G or rs1_G(/A)."""
    try:
        return _read(path, options, has_fractions=False)
    except FractionError:
        remarks = Remarks([f"{path.name} holds fractions, and was read as dosages from 0 to 2."])
        return remarks.added_to(_read(path, options, has_fractions=True))


def _read(path: Path, options: FormatOptions, *, has_fractions: bool) -> SnpData:
    file = TextFile(path)
    rows = delimited.rows(file)
    line, header = next(rows)
    header, rows = delimited.without_spare_columns(header, rows)
    names = [delimited.heading(cell) for cell in header[: len(_LEADING)]]
    if "iid" not in names or "phenotype" not in names:
        raise file.error(line, "expected PLINK's headings FID IID PAT MAT SEX PHENOTYPE")
    skipped, own_id = names.index("phenotype") + 1, names.index("iid")
    if any(cell.endswith("_HET") for cell in header[skipped:]):
        raise InputError(f"{path} has the dominance columns of --recode AD; use --recode A")
    pairs = []

    def calls() -> Iterator[Row]:
        for number, cells in rows:
            if len(cells) == len(header):
                pairs.append([cells[own_id - 1] if "fid" in names else "0", cells[own_id]])
            yield number, cells

    blocks = (
        Fractions(file, 2, "dosage", options).read(calls(), len(header), skipped, by_snp=False)
        if has_fractions
        else sample_lines(
            file, calls(), DosageCodes(file, 2, ("NA",)), len(header), skipped, options
        )
    )
    snps = pd.DataFrame(map(_snp, header[skipped:]), columns=["id", "counted", "other"])
    return blocks.finish(snps, pedigree_samples(path, pairs), {})


def _snp(heading: str) -> tuple[str, str, str]:
    name, _, other = heading.partition("(/")
    stem, _, counted = name.rpartition("_")
    if not stem:
        return name, ".", "."
    return stem, counted, other.removesuffix(")") or "."
