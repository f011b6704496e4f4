"""Who carries each candidate SNP: its allele frequency in each population.

The genotypes are not stored with a result, and its outliers can be chosen anew later. So the
runners-up are counted too.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.tables import OK
from pcadapt_core.scanning.result import ScanResult
from pcadapt_core.stats.clusters import k_means

FREQUENCY, CALLED = "freq_", "n_"
"""These start the names of a group's two columns."""

_BEST, _LOOSE_FDR = 500, 0.25
_MOST_CELLS, _MOST_WORKBOOK_CELLS = 2_000_000, 80_000
_MOST_POPULATIONS, _MOST_SITES, _AREAS = 1000, 200, 60


def with_frequencies(result: ScanResult, data: SnpData) -> ScanResult:
    """Add the table `frequencies` and, if the groups are not the user's populations, `groups`."""
    groups, are_given = reported_groups(result.factors)
    groups = groups.reindex(result.factors.index)
    counted = groups if result.samples is None else groups.where(result.samples["status"] == OK)
    codes, names = pd.factorize(counted)
    rows = _candidates(result, _MOST_CELLS // max(len(names), 1))
    if len(rows) == 0 or len(names) == 0:
        return result
    # Those who were set aside make one more group, which is then dropped.
    ascending, best_first = np.sort(rows), np.argsort(np.argsort(rows))
    data = data.subset(ascending)
    counts = data.group_frequencies(np.arange(len(rows)), np.where(codes < 0, len(names), codes))
    shares, called = (values[best_first, : len(names)] for values in counts)
    frequencies = np.where(called > 0, shares, np.nan).round(4)

    snps = data.snps.iloc[best_first].reset_index(drop=True)
    described = snps[["chrom", "pos", "id", "counted", "other"]].rename(
        columns={"counted": "allele", "other": "other_allele"}
    )
    described = described.astype(dict.fromkeys(described.columns.drop("pos"), "string"))
    described.insert(0, "record", rows + 1)
    columns = [
        described,
        pd.DataFrame(frequencies, columns=[FREQUENCY + name for name in names]),
        pd.DataFrame(called, columns=[CALLED + name for name in names]),
    ]
    tables = {"frequencies": pd.concat(columns, axis=1)}
    if not are_given:
        tables["groups"] = result.factors[["id"]].assign(group=groups)
    return replace(result, tables=result.tables | tables)


def loosest_fdr(parameters: dict[str, Any]) -> float:
    """Return the q-value up to which SNPs are counted."""
    return max(_LOOSE_FDR, parameters.get("region_fdr", 0))


def _candidates(result: ScanResult, most: int) -> NDArray[np.intp]:
    """Return the rows of the outliers by any likely rule, best first."""
    chosen = [result.outliers(), result.outliers(top=_BEST)]
    if "qvalue" in result.snps:
        chosen.append(result.outliers(fdr=loosest_fdr(result.parameters)))
    snps = pd.concat(chosen).drop_duplicates("record")
    best_first = snps.sort_values(["score", "record"], ascending=[False, True])
    return fair_share(best_first, most)["record"].to_numpy() - 1


def fair_share(snps: pd.DataFrame, most: int) -> pd.DataFrame:
    """Cut SNPs that come best first, so that one large region does not crowd the others out."""
    if len(snps) <= most or "region" not in snps:
        return snps[:most]
    rank = snps.groupby("region").cumcount().where(snps["region"].notna(), len(snps))
    return snps.iloc[np.sort(np.argsort(rank.to_numpy(), kind="stable")[:most])]


def mark_outliers(
    frequencies: pd.DataFrame, outliers: pd.DataFrame
) -> tuple[pd.DataFrame, list[str]]:
    """Add the column `outlier`, 1 or 0. Returns a warning too, if some outliers have no row."""
    marked = frequencies.drop(columns="outlier", errors="ignore")
    marked.insert(4, "outlier", marked["record"].isin(outliers["record"]).astype(int))
    if lacking := len(outliers) - marked["outlier"].sum():
        return marked, [
            f"frequencies.tsv holds {len(marked):,} SNPs, and so lacks {lacking:,} of "
            "these outliers."
        ]
    return marked, []


def for_workbook(tables: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Keep only the outliers' frequencies, and cut a sheet of them that would be slow to write."""
    sheets = {}
    for name, table in tables.items():
        if name == "frequencies":
            table = table[table["outlier"] == 1].drop(columns="outlier")
            if len(table) > (rows := _MOST_WORKBOOK_CELLS // table.shape[1]):
                name, table = f"{name} (top {rows})", table[:rows]
        sheets[name] = table
    return sheets


def group_names(frequencies: pd.DataFrame) -> list[str]:
    return [
        name.removeprefix(FREQUENCY) for name in frequencies.columns if name.startswith(FREQUENCY)
    ]


def reported_groups(individuals: pd.DataFrame) -> tuple["pd.Series[str]", bool]:
    """Return the group of each row of `ScanResult.factors`, and whether those are the user's own.

    Without populations they are the sampling sites, or areas if the sites are many. Without
    coordinates they are K + 1 clusters on the factors.
    """
    if "population" in individuals and 0 < individuals["population"].nunique() <= _MOST_POPULATIONS:
        return individuals["population"].astype("string"), True
    places = individuals.reindex(columns=["longitude", "latitude"]).dropna()
    n_sites = len(places.drop_duplicates())
    if n_sites > _MOST_SITES:
        return _named("area", k_means(places.to_numpy(float), _AREAS), places.index), False
    if n_sites > 1:
        codes = places.groupby(["longitude", "latitude"], sort=False).ngroup().to_numpy()
        return _named("site", codes, places.index), False
    factors = individuals.filter(regex=r"^factor_\d+$").dropna()
    return _named(
        "cluster", k_means(factors.to_numpy(), factors.shape[1] + 1), factors.index
    ), False


def _named(noun: str, codes: NDArray[np.integer], index: pd.Index) -> "pd.Series[str]":
    return pd.Series([f"{noun}_{code + 1}" for code in pd.factorize(codes)[0]], index, "string")
