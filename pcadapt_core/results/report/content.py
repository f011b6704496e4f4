"""Everything that the page's script draws and lists, as JSON values."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core.data.tables import OK
from pcadapt_core.results.annotate import Findings
from pcadapt_core.results.frequencies import fair_share, group_names
from pcadapt_core.results.plots.series import COLOURS, factor_columns, p_quantiles
from pcadapt_core.results.report import wording
from pcadapt_core.results.report.genome import genome_content
from pcadapt_core.results.report.values import Limits, listed, table_content
from pcadapt_core.scanning.every_snp import PValues
from pcadapt_core.scanning.result import ScanResult, every_snp

_ENRICHED_FDR, _ENRICHED_PER_FACTOR = 0.05, 10
_PLACE = ["longitude", "latitude"]


def page_content(result: ScanResult, findings: Findings, limits: Limits) -> dict[str, Any]:
    individuals = _individuals(result)
    places = individuals[_PLACE].dropna()
    in_degrees = len(places) > 0 and (places.abs() <= [180, 90]).all(axis=None)
    return {
        "colours": COLOURS,
        "unit": wording.unit(result),
        "flags": wording.flag_advice(result),
        "genome": genome_content(result, findings, limits),
        "tables": dict(_tables(result, findings, limits)),
        "groups": _groups(findings, individuals),
        "individuals": _drawn_individuals(individuals, limits.individuals),
        "coast": _coast() if in_degrees else None,
        "kCurve": _k_curve(result.k_curve),
        "calibration": _calibration(every_snp(result).p_values)
        if "neg_log10_p" in result.snps
        else None,
    }


def _tables(
    result: ScanResult, findings: Findings, limits: Limits
) -> Iterator[tuple[str, dict[str, Any]]]:
    for name, table in (result.tables | findings.tables).items():
        if name == "enrichment":
            enriched = table[table["fdr"] < _ENRICHED_FDR]
            table = enriched.groupby("factor", dropna=False).head(_ENRICHED_PER_FACTOR)
        shown = table[: limits.table_rows]
        if name == "outliers":
            shown = fair_share(table, limits.table_rows)
        elif name == "frequencies":
            table, shown = _frequencies(result, table, limits)
        elif name == "samples":
            set_aside_first = np.argsort((table["status"] == OK).to_numpy(), kind="stable")
            shown = table.iloc[set_aside_first[: limits.individuals]]
        if "record" in shown:
            shown = shown.drop(columns=["status", "score", "outlier"], errors="ignore")
        if name != "groups":
            yield name, table_content(shown, len(table))
    if result.samples is None:
        yield "factors", table_content(result.factors[: limits.individuals], len(result.factors))


def _frequencies(
    result: ScanResult, table: pd.DataFrame, limits: Limits
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the rows of the outliers and of the regions' leads, and those that fit the page."""
    leads = list[int]() if result.regions is None else result.regions["lead_record"]
    table = table[(table["outlier"] == 1) | table["record"].isin(leads)]
    snps = result.snps.iloc[np.searchsorted(result.snps["record"], table["record"].to_numpy(int))]
    kept = fair_share(snps, min(limits.table_rows, limits.frequency_cells // table.shape[1]))
    return table, table[table["record"].isin(kept["record"])]


def _individuals(result: ScanResult) -> pd.DataFrame:
    """Return `id`, `group`, `status`, the coordinates and the factors."""
    table = result.factors.reindex(columns=["id", *_PLACE, *factor_columns(result.factors)])
    stand_ins = result.tables.get("groups")
    return table.assign(
        group=result.factors.get("population") if stand_ins is None else stand_ins["group"],
        status=OK if result.samples is None else result.samples["status"],
    )


def _groups(findings: Findings, individuals: pd.DataFrame) -> dict[str, Any] | None:
    """Each group of the frequencies is put at the place of its most central member."""
    if "frequencies" not in findings.tables:
        return None
    names = group_names(findings.tables["frequencies"])
    placed = individuals.dropna(subset=["group", *_PLACE]).astype({"group": str})
    offsets = placed[_PLACE] - placed.groupby("group")[_PLACE].transform("median")
    central = placed.iloc[np.argsort((offsets**2).sum(axis=1).to_numpy(), kind="stable")]
    places = central.drop_duplicates("group").set_index("group").reindex(names)
    are_spread = bool((offsets != 0).any(axis=None))
    return {"name": names, "areSpread": are_spread} | {
        name: listed(places[name].astype(float)) for name in _PLACE
    }


def _drawn_individuals(individuals: pd.DataFrame, most: int) -> dict[str, Any]:
    stride = -(-len(individuals) // most)
    drawn = individuals[(np.arange(len(individuals)) % stride == 0) | (individuals["status"] != OK)]
    return {
        "total": len(individuals),
        **{name: listed(drawn[name]) for name in ("id", "group", "status", *_PLACE)},
        "factors": [listed(drawn[name].round(3)) for name in factor_columns(drawn)],
    }


def _coast() -> list[list[float]]:
    lines = Path(__file__).with_name("page.coast.txt").read_text(encoding="utf-8").splitlines()
    return [list(map(float, line.split())) for line in lines if not line.startswith("#")]


def _k_curve(curve: pd.DataFrame | None) -> dict[str, Any] | None:
    if curve is None:
        return None
    columns = {name: listed(curve[name], 4) for name in ("K", "eigenvalue", "noise_threshold")}
    return columns | {"chosen": int(curve["K"][curve["chosen"]].item())}


def _calibration(p_values: PValues) -> dict[str, Any]:
    expected, observed = p_quantiles(p_values)
    return {
        "counts": p_values.counts.tolist(),
        "expected": listed(expected, 4),
        "observed": listed(observed, 4),
    }
