"""From outlying SNPs to independent signals, the error rate of those, and their tables."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core.common.arrays import Array, Index
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.tables import OK
from pcadapt_core.evidence.table import ScoreTable
from pcadapt_core.model.interface import Chunk, Frequencies, Model
from pcadapt_core.model.options import FindOptions
from pcadapt_core.stats.qvalues import benjamini_hochberg

_REGION_COLUMNS = (
    "region chrom start end n_snps lead_record lead_id lead_pos neg_log10_p qvalue flags block "
    "allele frequency_in_carriers frequency_in_others n_carriers carriers genes"
)
_BLOCK_COLUMNS = (
    "block kind chrom start end n_snps n_with_0 n_with_1 n_with_2 heterozygosity_with_0 "
    "heterozygosity_with_1 heterozygosity_with_2 r2_on_populations first_record last_record"
)
_TEXT = ("chrom", "lead_id", "flags", "allele", "carriers", "genes", "kind")
_FRACTIONAL = ("neg_log10_p", "qvalue", "frequency_", "heterozygosity_", "r2_")
_PLACES = ("chrom", "start", "end", "lead_pos")
_MOST_NAMED = 12


@dataclass(frozen=True)
class Tuning:
    clumped_fdr: float = tuned(0.25, "SNPs are clumped up to this q-value, for looser cuts to use")
    flagged_share: float = tuned(
        0.5, "a region has the flags of its lead, and of this share of its SNPs"
    )
    carrier: float = tuned(
        0.5, "a carrier departs from the median this share as far as the farthest"
    )


def clumped_fdr(options: FindOptions) -> float:
    return max(options.region_fdr, Tuning.clumped_fdr)


def call_regions(model: Model, chunk: Chunk, table: ScoreTable, options: FindOptions) -> None:
    """Number the regions in the `table`, and raise each SNP's q-value to that of its clump.

    A clump has its lead's q-value among the leads alone, out of all the tests. That bounds the
    share of false regions, however many SNPs each holds (Brzyski et al. 2017).
    """
    weighted, qvalue = table.weighted(chunk.records).astype(float), table.qvalues(chunk.records)
    snps = np.flatnonzero(qvalue < clumped_fdr(options))
    if len(snps) == 0:
        return
    snps = snps[np.argsort(-weighted[snps], kind="stable")]
    lead = _clump(model, chunk, snps) if options.clumping else np.arange(len(snps))
    leads, clump = np.unique(lead, return_inverse=True)
    of_clumps = benjamini_hochberg(weighted[snps[leads]], table.counts[OK])
    qvalue, region = np.maximum(qvalue[snps], of_clumps[clump]), clump + 1
    region[qvalue >= options.region_fdr] = 0
    along = np.argsort(snps)
    table.set_clump_qvalues(chunk.records[snps[along]], qvalue[along], region[along])


def _clump(model: Model, chunk: Chunk, snps: Index) -> Index:
    """For each of the `snps`, which come best first, return its lead's place among them.

    A lead takes its whole run, and the runs of the SNPs that it is linked with.
    """
    run, pairs = model.linked(chunk, snps)
    lead_of_run = np.full(len(snps), -1)
    for place in np.sort(np.unique(run, return_index=True)[1]):
        if lead_of_run[run[place]] >= 0:
            continue
        lead_of_run[run[place]] = place
        if place < pairs.shape[0]:
            joined = run[pairs.indices[pairs.indptr[place] : pairs.indptr[place + 1]]]
            lead_of_run[joined[lead_of_run[joined] < 0]] = place
    return lead_of_run[run]


def tables(
    model: Model, chunk: Chunk, table: ScoreTable, samples: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """Return `regions`, `blocks`, and the `samples` with their copies of each block."""
    copies = {
        f"block_{number}": pd.Series(block.copies, samples.index[model.fitted.kept], "Int64")
        for number, block in enumerate(chunk.ld_blocks, start=1)
    }
    # The order of the records is no place in any genome.
    blank = _PLACES if model.genome.is_by_order else ()
    return {
        "regions": _table(_regions(model, chunk, table), _REGION_COLUMNS, blank),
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


def _regions(model: Model, chunk: Chunk, table: ScoreTable) -> list[dict[str, Any]]:
    data, block_of = chunk.data, np.zeros(len(chunk.records), int)
    for number, block in enumerate(chunk.ld_blocks, start=1):
        block_of[block.extent(data)] = number
    scores = pd.DataFrame(table.columns(chunk.records, ["region"]))
    scores = scores.dropna(subset="region").sort_values("score", ascending=False, kind="stable")
    index = scores.index.to_numpy()
    snps = data.snps.iloc[data.tested[index]].set_index(scores.index)
    snps = snps.assign(placed=data.placed[data.tested[index]], block=block_of[index])
    snps = snps.join(scores[["score", "qvalue", "region", "flags"]])
    rows = []
    for region, members in snps.groupby("region"):
        lead, snp = members.iloc[0], int(members.index[0])
        rows.append(
            {"region": region, "n_snps": len(members), **_span(members[members["placed"]])}
            | {"lead_record": chunk.records[snp] + 1, "lead_id": lead["id"]}
            | {"lead_pos": lead["pos"] if lead["placed"] else None}
            | {"neg_log10_p": lead["score"], "qvalue": members["qvalue"].min()}
            | {"flags": _flags(members["flags"].tolist()), "block": members["block"].max() or None}
            | _carriers(model.frequencies(chunk, snp), lead)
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


def _carriers(found: Frequencies, lead: pd.Series) -> dict[str, Any]:
    """Name the groups that depart from the median the most, and all in the same direction."""
    departure = found.level - np.median(found.level)
    up, down = departure.max(), -departure.min()
    # Between two groups the departures are equal, and the rarer allele is named.
    rises = found.is_minor if np.isclose(up, down) else up > down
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
