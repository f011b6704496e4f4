"""The scores of a whole genome, in eight bytes for each record."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.errors import InputError
from pcadapt_core.data.interface import Rows, SnpData
from pcadapt_core.data.tables import OK
from pcadapt_core.methods.marks import RARE, RARE_WEIGHT, flags_in_words
from pcadapt_core.stats.qvalues import Adjustment

_SCREENED = ("all_missing", "monomorphic", "invariant_genotype", "low_maf")
_UNSCORED = ("too_few_called", "no_score")
_STEP = 1 << 18


def statuses_of(data: SnpData) -> pd.Index:
    """Return every status that a record of these data may end with."""
    known = pd.Categorical(data.snps["status"]).categories
    return pd.Index(list(dict.fromkeys([OK, *known, *_SCREENED, *_UNSCORED])))


@dataclass(frozen=True)
class RecordScores:
    """`status` indexes `statuses_of`, and unless it is "ok" `neg_log10_p` is NaN."""

    status: NDArray[np.int8]
    neg_log10_p: NDArray[np.float32]
    factor: NDArray[np.int8]
    marks: NDArray[np.uint16]

    @classmethod
    def blank(cls, size: int) -> Self:
        status, factor = np.zeros((2, size), np.int8)
        return cls(status, np.full(size, np.nan, np.float32), factor, np.zeros(size, np.uint16))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        columns = ([getattr(part, field.name) for part in parts] for field in fields(cls))
        return cls(*map(np.concatenate, columns))


class GenomeScores:
    """Gives the columns of any records, with q-values over all that were scored."""

    def __init__(self, scores: RecordScores, statuses: pd.Index) -> None:
        self.records, self.statuses = scores, statuses
        counts, n_rare = np.zeros(len(statuses), int), 0
        for part in self.parts():
            counts += np.bincount(scores.status[part], minlength=len(statuses))
            n_rare += int(np.count_nonzero((scores.marks[part] & RARE > 0) & self.is_scored(part)))
        self.counts = {name: int(n) for name, n in zip(statuses, counts, strict=True) if n}
        if OK not in self.counts:
            listed = ", ".join(f"{count} {status}" for status, count in self.counts.items())
            raise InputError(f"no SNP is left to test ({listed})")
        self.n_tests = self.counts[OK]
        mean_weight = 1 - (1 - RARE_WEIGHT) * n_rare / self.n_tests
        self._log_weights = np.log10(np.array([1, RARE_WEIGHT]) / mean_weight).astype(np.float32)
        self._adjustment = Adjustment.of(self.ascending(weighted=True))
        self._amended, self._qvalues, self._regions = np.arange(0), np.empty(0), np.arange(0)

    def parts(self) -> Iterator[slice]:
        """Split the records, so that no step needs a temporary array for all of them."""
        size = len(self.records.status)
        return (slice(first, min(first + _STEP, size)) for first in range(0, size, _STEP))

    def is_scored(self, rows: Rows | slice) -> NDArray[np.bool_]:
        return ~np.isnan(self.records.neg_log10_p[rows])

    def weighted(self, rows: Rows | slice) -> NDArray[np.float32]:
        """-log10 of p over its weight: what the procedure of Benjamini and Hochberg ranks."""
        common, rare = self._log_weights
        is_rare = self.records.marks[rows] & RARE > 0
        return self.records.neg_log10_p[rows] + np.where(is_rare, rare, common)

    def ascending(self, *, weighted: bool) -> NDArray[np.float32]:
        """Return the scores of all the scored records."""
        values, filled = np.empty(self.n_tests, np.float32), 0
        for part in self.parts():
            some = self.weighted(part) if weighted else self.records.neg_log10_p[part]
            some = some[self.is_scored(part)]
            values[filled : (filled := filled + len(some))] = some
        values.sort()
        return values

    def below(self, fdr: float) -> Rows:
        """Return the records whose q-value, before any amendment, is below `fdr`."""
        least = self._adjustment.least_below(fdr)
        found = (part.start + np.flatnonzero(self.weighted(part) >= least) for part in self.parts())
        return np.concatenate(list(found))

    def amend(self, rows: Rows, qvalues: NDArray[np.float64], regions: Rows) -> None:
        """Give the ascending `rows` other q-values, and regions, of which 0 is none."""
        self._amended, self._qvalues, self._regions = rows, qvalues, regions

    def qvalues(self, rows: Rows) -> NDArray[np.float64]:
        qvalues = np.where(self.is_scored(rows), self._adjustment(self.weighted(rows)), np.nan)
        return self._with_amended(qvalues, rows, self._qvalues)

    def columns(self, rows: Rows, names: Sequence[str]) -> dict[str, Any]:
        """Return `status`, `score` and the method's columns of the ascending `rows`."""
        records, is_missing = self.records, ~self.is_scored(rows)
        score = records.neg_log10_p[rows].astype(float)
        columns = {
            "status": pd.Categorical.from_codes(records.status[rows], self.statuses),
            "score": score,
            "neg_log10_p": score,
            "qvalue": self.qvalues(rows),
            "factor": pd.arrays.IntegerArray(records.factor[rows].astype(np.int64), is_missing),
        }
        if "region" in names:
            region = self._with_amended(np.zeros(len(rows), np.int64), rows, self._regions)
            columns["region"] = pd.arrays.IntegerArray(region, region == 0)
            columns["flags"] = flags_in_words(np.where(is_missing, 0, records.marks[rows]))
        return {name: columns[name] for name in ("status", "score", *names)}

    def _with_amended(self, values: NDArray[Any], rows: Rows, others: NDArray[Any]) -> NDArray[Any]:
        if len(rows) == 0:
            return values
        near = slice(*np.searchsorted(self._amended, [rows[0], rows[-1] + 1]))
        places = np.searchsorted(rows, self._amended[near])
        is_wanted = rows[places] == self._amended[near]
        values[places[is_wanted]] = others[near][is_wanted]
        return values
