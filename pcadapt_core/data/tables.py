"""The tables of SNPs and of individuals that go with every kind of data."""

from typing import Any, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.messages import InputError, listing

OK = "ok"
VARIABLE = "env_"
"""In a sample table, it starts the column of each variable that `source["environment"]` names."""
ONLY_SET_ASIDE = "only_in_set_aside"
UNPLACED_CONTIGS = frozenset({"", ".", "0", "un", "chrun"})


def contig_codes(snps: pd.DataFrame) -> NDArray[np.integer]:
    """Return the codes of a categorical `chrom`, read-only. `cat.codes` would copy them."""
    return cast("pd.Categorical[str]", snps["chrom"].array).codes


def is_placed(snps: pd.DataFrame) -> NDArray[np.bool_]:
    """Whether each row of a table with `chrom` and `pos` has a contig and a position on it."""
    chrom = snps["chrom"]
    if isinstance(chrom.dtype, pd.CategoricalDtype) and len(chrom.cat.categories) < len(chrom):
        codes, contigs = contig_codes(snps), chrom.cat.categories
    else:
        codes, contigs = pd.factorize(chrom)
    named = np.array([contig.lower() not in UNPLACED_CONTIGS for contig in contigs], bool)
    has_position = snps["pos"].to_numpy() > 0
    return has_position if named.all() else has_position & named[codes]


def snp_table(n_snps: int, known: pd.DataFrame | None = None) -> pd.DataFrame:
    """Complete the `known` columns of a SNP table, and give each its type."""
    table = _with_ids(n_snps, known, "snp")
    defaults: dict[str, Any] = {"chrom": "0", "pos": 0, "counted": ".", "other": ".", "status": OK}
    table = table.assign(**{name: value for name, value in defaults.items() if name not in table})
    for name in ("chrom", "counted", "other", "status"):
        table[name] = _as_categories(table[name], defaults[name])
    table["pos"] = _as_positions(table["pos"])
    return table[["chrom", "pos", "id", "counted", "other", "status"]]


def _as_categories(column: "pd.Series[Any]", default: str) -> "pd.Series[Any]":
    """Return names as categories of text, with `default` for those that are missing.

    They are in the order of the file, as a streaming reader's are.
    """
    if isinstance(column.dtype, pd.CategoricalDtype):
        if pd.api.types.is_string_dtype(column.cat.categories) and not column.hasnans:
            return column
        column = column.astype(object)
    if column.hasnans or column.dtype.kind == "f":  # A gap turns a column of integers into floats.
        column = column.convert_dtypes().astype(object).where(column.notna(), default)
    names = column.astype(str)
    return names.astype(pd.CategoricalDtype(pd.Index(names.unique(), dtype=str)))


def _as_positions(column: "pd.Series[Any]") -> "pd.Series[Any]":
    if column.dtype == np.int64:
        return column
    numbers = pd.to_numeric(column.astype(object), errors="coerce").astype(float)
    if (is_bad := column.notna() & (numbers % 1 != 0)).any():
        raise InputError(f"the position {listing(column[is_bad], 1)} is not a whole number")
    return numbers.fillna(0).astype(np.int64)


def sample_table(n_samples: int, known: pd.DataFrame | None = None) -> pd.DataFrame:
    """Complete the `known` columns of a sample table."""
    table = _with_ids(n_samples, known, "sample")
    return table[["id", *table.columns.drop("id")]]


def _with_ids(size: int, known: pd.DataFrame | None, kind: str) -> pd.DataFrame:
    table = pd.DataFrame(index=range(size)) if known is None else known.reset_index(drop=True)
    if len(table) != size:
        raise InputError(f"the {kind} table has {len(table)} rows, but the calls have {size}")
    if "id" in table:
        if kind == "sample" and table["id"].hasnans:
            raise InputError(f"individual {int(table['id'].isna().argmax()) + 1} has no id")
        return table.assign(id=table["id"].astype(str).where(table["id"].notna(), "."))
    return table.assign(id=[f"{kind}{number}" for number in range(1, size + 1)])
