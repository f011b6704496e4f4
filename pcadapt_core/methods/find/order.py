"""The order of the records as a stand-in for a map that the file does not have."""

from dataclasses import replace

import pandas as pd

from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.screening import Data
from pcadapt_core.stats.decay import linkage_reach

RECORDS = "records"
"""The name of the one contig, chosen so that a message reads `records:120-180`."""

_PLACES = ["chrom", "start", "end", "lead_pos"]


def along_records(data: SnpData) -> SnpData | None:
    """Place each record at its number, if none has a place and neighbours are linked."""
    if data.placed.any():
        return None
    ordered = at_their_numbers(data)
    return ordered if linkage_reach(ordered, ordered.tested) else None


def at_their_numbers(data: Data) -> Data:
    contig = pd.Categorical([RECORDS]).repeat(data.n_snps)
    return replace(data, snps=data.snps.assign(chrom=contig, pos=data.records + 1))


def without_places(table: pd.DataFrame) -> pd.DataFrame:
    """Blank the stand-in's places, which are not those of any genome."""
    return table.assign(**{name: table[name].iloc[:0] for name in _PLACES if name in table})
