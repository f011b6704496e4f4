"""The tables of regions and of blocks."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.data.interface import SnpData
from pcadapt_core.methods.find.blocks import Block
from pcadapt_core.methods.find.structure import FittedStructure

Index = NDArray[np.intp]

_REGION_TYPES: dict[str, Any] = {
    "region": "Int64",
    "chrom": "string",
    "start": "Int64",
    "end": "Int64",
    "n_snps": "Int64",
    "lead_record": "Int64",
    "lead_id": "string",
    "lead_pos": "Int64",
    "neg_log10_p": float,
    "qvalue": float,
    "flags": "string",
    "block": "Int64",
    "allele": "string",
    "frequency_in_carriers": float,
    "frequency_in_others": float,
    "n_carriers": "Int64",
    "carriers": "string",
    "genes": "string",
}
_BLOCK_TYPES: dict[str, Any] = {
    "block": "Int64",
    "kind": "string",
    "chrom": "string",
    "start": "Int64",
    "end": "Int64",
    "n_snps": "Int64",
    **{f"n_with_{copies}": "Int64" for copies in range(3)},
    **{f"heterozygosity_with_{copies}": float for copies in range(3)},
    "r2_on_populations": float,
    "first_record": "Int64",
    "last_record": "Int64",
}
_MOST_NAMED = 12


def region_table(
    data: SnpData,
    blocks: list[Block],
    columns: dict[str, NDArray[Any]],
    carriers: Callable[[int, pd.Series], dict[str, Any]],
) -> pd.DataFrame:
    """Return a row for each number in `columns["region"]`, which is 0 outside the regions."""
    inside = np.flatnonzero(columns["region"])
    inside = inside[np.argsort(-columns["neg_log10_p"][inside], kind="stable")]
    snps = data.snps.iloc[data.tested[inside]].assign(
        index=inside,
        record=data.records[data.tested[inside]] + 1,
        placed=data.placed[data.tested[inside]],
    )
    block_of = np.zeros(len(data.tested), int)
    for number, block in enumerate(blocks, start=1):
        block_of[block.extent(data)] = number
    rows = []
    for region, members in snps.groupby(columns["region"][inside]):
        lead, index = members.iloc[0], members["index"].to_numpy()
        rows.append(
            {"region": region, "n_snps": len(members), **_span(members[members["placed"]])}
            | {"lead_record": lead["record"], "lead_id": lead["id"]}
            | {"lead_pos": lead["pos"] if lead["placed"] else None}
            | {"neg_log10_p": columns["neg_log10_p"][index[0]]}
            | {"qvalue": columns["qvalue"][index].min(), "flags": _flags(columns["flags"][index])}
            | {"block": block_of[index].max() or None}
            | carriers(index[0], lead)
        )
    return pd.DataFrame(rows, columns=list(_REGION_TYPES)).astype(_REGION_TYPES)


def block_table(data: SnpData, blocks: list[Block]) -> pd.DataFrame:
    rows = []
    for number, block in enumerate(blocks, start=1):
        row = {"block": number, "kind": block.kind, "n_snps": len(block.members)}
        row["r2_on_populations"] = block.explained
        row["first_record"], row["last_record"] = (
            data.records[data.tested[block.members[[0, -1]]]] + 1
        )
        if block.contig is not None:
            row |= _span(data.snps.iloc[data.tested[block.members]])
        for copies, size in enumerate(np.bincount(block.clusters, minlength=3)):
            row[f"n_with_{copies}"] = size
            row[f"heterozygosity_with_{copies}"] = block.heterozygosity[copies] if size else None
        rows.append(row)
    return pd.DataFrame(rows, columns=list(_BLOCK_TYPES)).astype(_BLOCK_TYPES)


def _span(placed: pd.DataFrame) -> dict[str, Any]:
    """Return the extent of the SNPs on the contig of the first."""
    if placed.empty:
        return {}
    contig = placed["chrom"].iloc[0]
    positions = placed["pos"][placed["chrom"] == contig]
    return {"chrom": contig, "start": positions.min(), "end": positions.max()}


def _flags(of_members: NDArray[np.object_]) -> str | None:
    """A region has the flags of its lead, and those that half of its SNPs have."""
    lists: list[list[str]] = [flags.split(",") if flags else [] for flags in of_members]
    counts = pd.Series([flag for flags in lists for flag in flags], dtype=object).value_counts()
    kept = dict.fromkeys([*lists[0], *counts.index[counts >= len(lists) / 2]])
    return ",".join(kept) or None


def carriers(data: SnpData, found: FittedStructure, snp: int, lead: pd.Series) -> dict[str, Any]:
    """Name the groups, or else individuals, that depart from the usual frequency the most.

    They go at least half as far from the median as the farthest does, and the same way.
    """
    matrix, groups = found.axes.matrix, found.groups
    dosages = data.fitted_dosages(matrix.rows[snp], found.basis).astype(float)
    called = dosages >= 0
    if groups is not None:
        codes, names = groups.codes, np.array(groups.names)
        sizes = np.bincount(codes, called)
        # One more individual with the overall mean keeps a tiny group from leading by chance.
        level = (np.bincount(codes, dosages * called) + dosages[called].mean()) / (sizes + 1)
    else:
        codes, names = np.arange(data.n_samples), data.samples["id"].to_numpy()
        level = found.axes.U @ found.axes.t[:, snp] * (-1 if matrix.flipped[snp] else 1)
    departure = level - np.median(level)
    up, down = departure.max(), -departure.min()
    # Between two groups the departures are equal, and the rarer allele is named.
    rises = not matrix.flipped[snp] if np.isclose(up, down) else up > down
    departure = departure if rises else -departure
    carriers = np.argsort(-departure, kind="stable")[: (departure >= departure.max() / 2).sum()]
    frequency = dosages / data.ploidy if rises else 1 - dosages / data.ploidy
    carries = np.isin(codes, carriers)
    shown = [*names[carriers[:_MOST_NAMED]], *(["..."] if len(carriers) > _MOST_NAMED else [])]
    allele = lead["counted" if rises else "other"]
    return {
        "allele": ("counted" if rises else "other") if allele == "." else allele,
        "frequency_in_carriers": pd.Series(frequency[carries & called]).mean(),
        "frequency_in_others": pd.Series(frequency[~carries & called]).mean(),
        "n_carriers": len(carriers),
        "carriers": ", ".join(shown),
    }
