"""Which variable each region follows, in which direction, and its allele's frequency along it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pcadapt_core.common.arrays import Array, Rows
from pcadapt_core.common.tuning import tuned
from pcadapt_core.evidence.environment.sites import Sites
from pcadapt_core.model.interface import Chunk

_MOST_CLINES = 50
_COLUMNS = "lead_record env_variable site value label frequency n longitude latitude"

Associations = Callable[[Rows], tuple[Array, Array]]
"""Gives the (SNPs, variables) z and -log10 p of some records."""


@dataclass(frozen=True)
class Tuning:
    named: float = tuned(
        0.01, "a region names a variable if its lead's p, times their number, is less"
    )


def tables(
    chunk: Chunk,
    signals: dict[str, pd.DataFrame],
    sites: Sites,
    words: dict[str, list[str]],
    associations: Associations,
) -> dict[str, pd.DataFrame]:
    """Return `regions` and `peaks` with two more columns, and `clines`."""
    found = {
        name: _with_variable(signals[name], chunk, words, associations)
        for name in ("regions", "peaks")
    }
    leads = pd.concat(found.values()).drop_duplicates("lead_record").dropna(subset="env_variable")
    clines = [_cline(lead, chunk, sites, words) for lead in leads[:_MOST_CLINES].to_dict("records")]
    table = pd.concat(clines, ignore_index=True) if clines else pd.DataFrame()
    return found | {"clines": table.reindex(columns=_COLUMNS.split())}


def _with_variable(
    regions: pd.DataFrame, chunk: Chunk, words: dict[str, list[str]], associations: Associations
) -> pd.DataFrame:
    records = regions["lead_record"].to_numpy(int) - 1
    variables, directions = [], []
    for record, allele, evidence, z, neg_log10_p in zip(
        records, regions["allele"], regions["evidence"], *associations(records), strict=True
    ):
        best = int(np.abs(z).argmax())
        name, rises = list(words)[best], (z[best] > 0) == _is_counted(chunk, record, allele)
        follows = 10 ** -neg_log10_p[best] * len(words) < Tuning.named
        follows |= "environment" in evidence
        variables.append(name if follows else None)
        directions.append((words[name] or ["low", "high"])[int(rises)] if follows else None)
    return regions.assign(
        env_variable=pd.array(variables, "string"), env_direction=pd.array(directions, "string")
    )


def _is_counted(chunk: Chunk, record: int, allele: str) -> bool:
    (row,) = chunk.rows(np.array([record]))
    return allele in ("counted", chunk.data.snps["counted"].iloc[row])


def _cline(
    lead: dict[Any, Any], chunk: Chunk, sites: Sites, words: dict[str, list[str]]
) -> pd.DataFrame:
    record, name = lead["lead_record"] - 1, lead["env_variable"]
    rows = chunk.rows(np.array([record]))
    (frequency,), (called,) = chunk.data.group_frequencies(rows, sites.codes)
    frequency = frequency if _is_counted(chunk, record, lead["allele"]) else 1 - frequency
    return sites.places.assign(
        lead_record=record + 1,
        env_variable=name,
        site=sites.names,
        value=sites.variables[name],
        label=sites.variables[name].map(dict(enumerate(words[name]))).astype("string"),
        frequency=np.where(called > 0, frequency, np.nan).round(4),
        n=called,
    )
