"""Scoring records a block at a time. A SNP's score does not depend on the block that it is in."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from pcadapt_core._native.workers import Workers
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.screening import reasons_not_to_test
from pcadapt_core.data.tables import OK
from pcadapt_core.methods.streaming.model import Model
from pcadapt_core.methods.streaming.sample import excerpt
from pcadapt_core.methods.streaming.scores import RecordScores, statuses_of

# A block has at most so many SNPs, calls, and values in one array.
_MOST_SNPS, _MOST_CALLS, _MOST_VALUES = 1 << 16, 1 << 25, 1 << 20


def score_records(
    data: SnpData,
    model: Model,
    records: range,
    min_maf: float,
    workers: Workers,
    tell: Callable[[int], None],
) -> RecordScores:
    """Screen and score the `records`, and `tell` how many are done."""
    size = max(1, min(_MOST_SNPS, _MOST_CALLS // data.n_samples, _MOST_VALUES // model.width))
    statuses, scores = statuses_of(data), RecordScores.blank(len(records))

    def score_block(first: int) -> int:
        rows = records.start + np.arange(first, min(first + size, len(records)))
        block = _screened(excerpt(data, rows, named=False), min_maf)
        if model.kept is not None:
            block = _screened(block.take_samples(model.kept), min_maf)
        status = pd.Categorical(block.snps["status"])
        codes = statuses.get_indexer(status.categories)[status.codes]
        if len(tested := np.flatnonzero(status == OK)):
            found = model.score(block)
            codes[tested[np.isnan(found.neg_log10_p)]] = statuses.get_loc("no_score")
            codes[tested[~found.has_enough_calls]] = statuses.get_loc("too_few_called")
            is_scored = codes[tested] == statuses.get_loc(OK)
            scores.neg_log10_p[first + tested] = np.where(is_scored, found.neg_log10_p, np.nan)
            scores.factor[first + tested], scores.marks[first + tested] = found.factor, found.marks
        scores.status[first : first + len(rows)] = codes
        return first + len(rows)

    for done in workers.map(score_block, range(0, len(records), size)):
        tell(done)
    return scores


def _screened(block: SnpData, min_maf: float) -> SnpData:
    return block.exclude_each(reasons_not_to_test(block, block.counts(), min_maf))
