"""The tables of `find`: its regions, its best peaks, its samples and its blocks."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core.common.arrays import Array
from pcadapt_core.common.tuning import tuned
from pcadapt_core.evidence.table import ScoreTable
from pcadapt_core.model.interface import Chunk, Frequencies, Model
from pcadapt_core.scanning.regions import N_PEAKS

_REGION_COLUMNS = (
    "region chrom start end n_snps lead_record lead_id lead_pos neg_log10_p qvalue flags block "
    "allele frequency_in_carriers frequency_in_others n_carriers carriers genes evidence"
)
_BLOCK_COLUMNS = (
    "block kind chrom start end n_snps n_with_0 n_with_1 n_with_2 heterozygosity_with_0 "
    "heterozygosity_with_1 heterozygosity_with_2 r2_on_populations first_record last_record"
)
_TEXT = ("chrom", "lead_id", "flags", "allele", "carriers", "genes", "kind", "evidence", "called")
_FRACTIONAL = ("neg_log10_p", "qvalue", "frequency_", "heterozygosity_", "r2_")
_PLACES = ("chrom", "start", "end", "lead_pos")
_MOST_NAMED, _MOST_COMPARED = 12, 50


@dataclass(frozen=True)
class Tuning:
    flagged_share: float = tuned(
        0.5, "a region has the flags of its lead, and of this share of its SNPs"
    )
    carrier: float = tuned(
        0.5, "a carrier departs from the median this share as far as the farthest"
    )


def tables(
    model: Model,
    chunk: Chunk,
    table: ScoreTable,
    samples: pd.DataFrame,
    called: pd.DataFrame,
    runners_up: pd.DataFrame,
) -> dict[str, pd.DataFrame]:
    """Take the candidates that `Signals` gave. The `samples` gain their copies of each block."""
    copies = {
        f"block_{number}": pd.Series(block.copies, samples.index[model.fitted.kept], "Int64")
        for number, block in enumerate(chunk.ld_blocks, start=1)
    }
    # The order of the records is no place in any genome.
    blank = _PLACES if model.genome.is_by_order else ()
    regions = _regions(model, chunk, table, called)
    peaks = [region | {"called": "yes"} for region in regions[:N_PEAKS]]
    others = _regions(model, chunk, table, runners_up)
    peaks += [peak | {"region": None, "called": "no"} for peak in others]
    return {
        "regions": _table(regions, _REGION_COLUMNS, blank),
        "peaks": _table(peaks, f"{_REGION_COLUMNS} called", blank),
        "samples": samples.assign(**copies),
        "blocks": _table(_blocks(chunk), _BLOCK_COLUMNS, blank),
    }


def _table(rows: list[dict[str, Any]], columns: str, blank: tuple[str, ...]) -> pd.DataFrame:
    types = {
        name: "string" if name in _TEXT else "float64" if name.startswith(_FRACTIONAL) else "Int64"
        for name in columns.split()
    }
    shown = [{name: value for name, value in row.items() if name not in blank} for row in rows]
    return pd.DataFrame(shown, columns=list(types)).astype(types)


def _regions(
    model: Model, chunk: Chunk, table: ScoreTable, candidates: pd.DataFrame
) -> list[dict[str, Any]]:
    data, block_of = chunk.data, np.zeros(len(chunk.records), int)
    for number, block in enumerate(chunk.ld_blocks, start=1):
        block_of[block.extent(data)] = number
    index = candidates["index"].to_numpy()
    snps = data.snps.iloc[data.tested[index]].set_index(index)
    snps = snps.assign(placed=data.placed[data.tested[index]], block=block_of[index])
    snps = snps.join(candidates.set_index("index")[["score", "qvalue", "clump", "evidence"]])
    snps["flags"] = table.flag_words(chunk.records[index])
    rows = []
    for region, members in snps.groupby("clump"):
        lead, snp = members.iloc[0], int(members.index[0])
        rows.append(
            {"region": region, "n_snps": len(members), **_span(members[members["placed"]])}
            | {"lead_record": chunk.records[snp] + 1, "lead_id": lead["id"]}
            | {"lead_pos": lead["pos"] if lead["placed"] else None}
            | {"neg_log10_p": lead["score"], "qvalue": members["qvalue"].min()}
            | {"evidence": lead["evidence"]}
            | {
                "flags": _flags(members["flags"].tolist()),
                "block": lead["block"] or members["block"].max() or None,
            }
            | _carriers(model.frequencies(chunk, snp), lead, _swept(model, chunk, members))
        )
    return rows


def _blocks(chunk: Chunk) -> list[dict[str, Any]]:
    rows = []
    for number, block in enumerate(chunk.ld_blocks, start=1):
        row: dict[str, Any] = {"block": number, "kind": block.kind, "n_snps": len(block.members)}
        row["r2_on_populations"] = block.r2_on_groups
        row["first_record"], row["last_record"] = chunk.records[block.members[[0, -1]]] + 1
        if block.contig is not None:
            row |= _span(chunk.data.snps.iloc[chunk.data.tested[block.members]])
        for copies, size in enumerate(np.bincount(block.copies, minlength=3)):
            row[f"n_with_{copies}"] = size
            row[f"heterozygosity_with_{copies}"] = block.heterozygosity[copies] if size else None
        rows.append(row)
    return rows


def _span(placed: pd.DataFrame) -> dict[str, Any]:
    """Return the extent of the SNPs on the contig of the first."""
    if placed.empty:
        return {}
    contig = placed["chrom"].iloc[0]
    positions = placed["pos"][placed["chrom"] == contig]
    return {"chrom": contig, "start": positions.min(), "end": positions.max()}


def _flags(of_members: list[Any]) -> str | None:
    lists = [flags.split(",") if isinstance(flags, str) else [] for flags in of_members]
    counts = pd.Series([flag for flags in lists for flag in flags], dtype=object).value_counts()
    kept = dict.fromkeys([*lists[0], *counts.index[counts >= Tuning.flagged_share * len(lists)]])
    return ",".join(kept) or None


def _swept(model: Model, chunk: Chunk, members: pd.DataFrame) -> int | None:
    """Of two groups, return the one that has lost its diversity under a peak of windows."""
    if "window" not in members["evidence"].iloc[0]:
        return None
    diversity = np.zeros(2)
    for snp in members.index[:_MOST_COMPARED]:
        if len((found := model.frequencies(chunk, snp)).names) != len(diversity):
            return None
        weights = np.bincount(found.group, found.weight).clip(1e-9)
        p = np.bincount(found.group, found.frequency * found.weight) / weights
        diversity += p * (1 - p)
    return int(diversity.argmin())


def _carriers(found: Frequencies, lead: pd.Series, swept: int | None) -> dict[str, Any]:
    """Name the groups that depart from the median the most, and all in the same direction."""
    departure = found.level - np.median(found.level)
    up, down = departure.max(), -departure.min()
    # Between two groups the departures are equal. The `swept` one is named, or the rarer allele.
    rises = found.is_minor if np.isclose(up, down) else up > down
    rises = rises if swept is None else departure[swept] > 0
    departure, frequency = (
        (departure, found.frequency) if rises else (-departure, 1 - found.frequency)
    )
    count = int((departure >= Tuning.carrier * departure.max()).sum())
    carriers = np.argsort(-departure, kind="stable")[:count]
    weight = found.weight * np.isin(found.group, carriers)
    names = [found.names[group] for group in carriers[:_MOST_NAMED]]
    side = "counted" if rises else "other"
    return {
        "allele": side if lead[side] == "." else lead[side],
        "frequency_in_carriers": _mean(frequency, weight),
        "frequency_in_others": _mean(frequency, found.weight - weight),
        "n_carriers": count,
        "carriers": ", ".join([*names, "..."] if count > len(names) else names),
    }


def _mean(values: Array, weights: Array) -> float:
    return float(values @ weights / weights.sum()) if weights.any() else np.nan
