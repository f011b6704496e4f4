"""The scores of all records: four bytes for each, and up to four more for each test."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Array, Floats, Index, Mask, Rows, lowest
from pcadapt_core.common.messages import InputError
from pcadapt_core.data.tables import OK
from pcadapt_core.stats.qvalues import Adjustment, harmonic_mean

# The two highest bits of `flags` are not shown to the user.
IS_RARE, IN_BLOCK = 1 << 15, 1 << 14
_MOST_FLAGS = 14
_STEP = 1 << 18
_UNWEIGHTED = np.zeros(2, np.float32)


class _WeightedBH(NamedTuple):
    """A test's map from weighted p to q, and log10 w for common and for rare SNPs."""

    to_qvalue: Adjustment
    log_weights: Floats


@dataclass
class ScoreTable:
    """A row for each record.

    Attributes
    ----------
    status, statuses
        Codes, and their names. The first is "ok", and only such records have scores.
    flags, flag_names
        Bits, from the lowest, and their names.
    tests
        Each test of single SNPs has its -log10 p here, or NaN.
    rare_weights
        Each test's weight for a rare allele.
    labels, variables, z
        What the regions call each such test, and any variables, with their (records, variables) z.
    measures
        What each test along the genome has asked to be kept.
    along_genome, shares
        Once the table is whole, each such test's -log10 p, and its share of the false discoveries.
    """

    statuses: pd.Index
    flag_names: tuple[str, ...]
    rare_weights: dict[str, float]
    status: NDArray[np.int8]
    factor: NDArray[np.int8]
    flags: NDArray[np.uint16]
    tests: dict[str, Floats]
    labels: dict[str, str] = field(default_factory=dict)
    variables: dict[str, Sequence[str]] = field(default_factory=dict)
    z: dict[str, NDArray[np.float16]] = field(default_factory=dict)
    measures: dict[str, NDArray[np.uint8]] = field(default_factory=dict)
    along_genome: dict[str, NDArray[np.floating]] = field(default_factory=dict)
    shares: dict[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        assert len(self.flag_names) <= _MOST_FLAGS, "more flags need a wider type than uint16"
        self._adjustments: dict[str | None, _WeightedBH] = {}
        self._clumped = pd.DataFrame({"record": np.arange(0)})

    def rows(self, part: range) -> Self:
        at = slice(part.start, part.stop)
        return replace(
            self,
            status=self.status[at],
            factor=self.factor[at],
            flags=self.flags[at],
            tests={name: values[at] for name, values in self.tests.items()},
            z={name: values[at] for name, values in self.z.items()},
            measures={name: values[at] for name, values in self.measures.items()},
        )

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        """Put the tables of consecutive records end to end."""
        return replace(
            parts[0],
            status=np.concatenate([part.status for part in parts]),
            factor=np.concatenate([part.factor for part in parts]),
            flags=np.concatenate([part.flags for part in parts]),
            tests={k: np.concatenate([part.tests[k] for part in parts]) for k in parts[0].tests},
            z={k: np.concatenate([part.z[k] for part in parts]) for k in parts[0].z},
            measures={
                k: np.concatenate([part.measures[k] for part in parts]) for k in parts[0].measures
            },
        )

    def parts(self) -> Iterator[slice]:
        """Split the records, so that no step needs a temporary array for all of them."""
        size = len(self.status)
        return (slice(first, min(first + _STEP, size)) for first in range(0, size, _STEP))

    def where(self, holds: Callable[[slice], NDArray[Any]]) -> Rows:
        """Return the records at which `holds`, a function of a slice of them, is true."""
        return np.concatenate([at.start + np.flatnonzero(holds(at)) for at in self.parts()])

    def is_scored(self, rows: Rows | slice) -> Mask:
        return self.status[rows] == 0

    @cached_property
    def counts(self) -> dict[str, int]:
        """The number of records with each status, commonest first."""
        found = sum(np.bincount(self.status[at], None, len(self.statuses)) for at in self.parts())
        counts = pd.Series(found, self.statuses).sort_values(ascending=False, kind="stable")
        return {str(status): int(count) for status, count in counts.items() if count}

    def require_scores(self) -> None:
        if OK not in self.counts:
            listed = ", ".join(f"{count} {status}" for status, count in self.counts.items())
            raise InputError(f"no SNP is left to test ({listed})")

    def code(self, status: str) -> int:
        return list(self.statuses).index(status)

    def bit(self, flag: str) -> int:
        return 1 << self.flag_names.index(flag)

    def flagged(self, flag: str) -> Rows:
        return self.where(lambda at: self.flags[at] & self.bit(flag))

    # Below, a `test` of None is the scan's own: its one test of single SNPs, or several joined.

    @cached_property
    def score(self) -> Floats:
        if len(self.tests) == 1:
            return next(iter(self.tests.values()))
        with np.errstate(invalid="ignore"):
            parts = [harmonic_mean([p[at] for p in self.tests.values()]) for at in self.parts()]
        return np.concatenate(parts, dtype=np.float32)

    def neg_log10_p(self, test: str | None = None) -> Floats:
        return self.score if test is None else self.tests[test]

    def ascending(self, test: str | None = None, log_weights: Floats = _UNWEIGHTED) -> Floats:
        """Return the sorted values of a test, weighted or not."""
        values, filled = np.empty(self.counts[OK], np.float32), 0
        for at in self.parts():
            some = self._weighted(at, test, log_weights)
            some = some[~np.isnan(some)]
            values[filled : (filled := filled + len(some))] = some
        values[:filled].sort()
        return values[:filled]

    def weighted(self, rows: Rows | slice, test: str | None = None) -> Floats:
        """-log10 of p over its weight: what the procedure of Benjamini and Hochberg ranks."""
        return self._weighted(rows, test, self._adjustment(test).log_weights)

    def unclumped_qvalues(self, rows: Rows, test: str | None = None) -> Array:
        """Return the q-values of the `rows`, over all m records that were tested.

        With x = p / w in ascending order, q_(i) = min over j >= i of m x_(j) / j.
        """
        weighted = self.weighted(rows, test)
        return np.where(np.isnan(weighted), np.nan, self._adjustment(test).to_qvalue(weighted))

    def qvalues(self, rows: Rows) -> Array:
        """Return those of the ascending `rows`. A SNP in a clump has the one that it was given."""
        return self._with_clumped(self.unclumped_qvalues(rows), rows, "qvalue")

    def regions(self, rows: Rows) -> Index:
        """Return the region of each of the ascending `rows`, or 0."""
        return self._with_clumped(np.zeros(len(rows), np.intp), rows, "region")

    def best(self, count: int) -> Rows:
        """Return so many of the records that have the least weighted p-values."""
        rows = np.arange(0)
        for at in self.parts():
            least = self.weighted(rows).min() if len(rows) == count else -np.inf
            rows = np.append(rows, at.start + np.flatnonzero(self.weighted(at) > least))
            rows = rows[lowest(-self.weighted(rows), count)]
        return rows

    def below(self, fdr: float, test: str | None = None) -> Rows:
        """Return the records whose q-value, before clumping, is below `fdr`."""
        least = self._adjustment(test).to_qvalue.least_below(fdr)
        return self.where(lambda at: self.weighted(at, test) >= least)

    def set_clumped(self, snps: pd.DataFrame) -> None:
        """Give each `record` a `region`, of which 0 is none, and another `score` and `qvalue`."""
        self._clumped = snps.sort_values("record")

    @property
    def clumped(self) -> Rows:
        return self._clumped["record"].to_numpy()

    def flag_words(self, rows: Rows) -> pd.Categorical:
        bits = np.where(self.is_scored(rows), self.flags[rows] % IN_BLOCK, 0).astype(np.int16)
        return pd.Categorical.from_codes(bits - 1, dtype=self._flag_words)

    def columns(self, rows: Rows, names: Sequence[str]) -> dict[str, Any]:
        """Return `status`, `score`, those `names`, and the columns of any further tests."""
        is_missing, score = ~self.is_scored(rows), self.score[rows].astype(float)
        columns = {
            "status": pd.Categorical.from_codes(self.status[rows], self.statuses),
            "score": self._with_clumped(score.copy(), rows, "score"),
            "neg_log10_p": score,
            "qvalue": self.qvalues(rows),
            "factor": pd.arrays.IntegerArray(self.factor[rows].astype(np.int64), is_missing),
        }
        if "region" in names:
            region = self.regions(rows)
            columns["region"] = pd.arrays.IntegerArray(region, region == 0)
            columns["flags"] = self.flag_words(rows)
        for test, neg_log10_p in self.along_genome.items():
            columns[f"{test}_neg_log10_p"] = neg_log10_p[rows].astype(float).round(2)
        for test in self.tests if len(self.tests) > 1 else []:
            columns[f"{test}_neg_log10_p"] = self.tests[test][rows].astype(float)
            columns[f"{test}_qvalue"] = self.unclumped_qvalues(rows, test)
        for test, names in self.variables.items():
            z = self.z[test][rows].astype(float)
            strongest = np.where(is_missing, -1, np.abs(z).argmax(axis=1))
            columns[f"{test}_variable"] = pd.Categorical.from_codes(strongest, pd.Index(names))
            z[is_missing] = np.nan
            columns |= {f"z_{name}": one.round(2) for name, one in zip(names, z.T, strict=True)}
        return columns

    @cached_property
    def _flag_words(self) -> pd.CategoricalDtype:
        """Each set of flags, joined by commas, in the order of their bits."""
        sets = range(1, 1 << len(self.flag_names))
        words = [
            ",".join(name for name in self.flag_names if bits & self.bit(name)) for bits in sets
        ]
        return pd.CategoricalDtype(words)

    def _adjustment(self, test: str | None) -> _WeightedBH:
        """With the other tests' shares, the weights w have the mean 1 (Genovese et al. 2006)."""
        if test not in self._adjustments:
            rare = min(self.rare_weights[name] for name in ([test] if test else self.tests))
            n_tested = n_rare = 0
            for at in self.parts():
                flags = self.flags[at][~np.isnan(self.neg_log10_p(test)[at])]
                n_tested += len(flags)
                n_rare += int(np.count_nonzero(flags & IS_RARE))
            mean = 1 - (1 - rare) * n_rare / max(n_tested, 1)
            share = 1 if test else 1 - sum(self.shares.values())
            log_weights = np.log10(share * np.array([1, rare]) / mean).astype(np.float32)
            self._adjustments[test] = _WeightedBH(
                Adjustment.of(self.ascending(test, log_weights)), log_weights
            )
        return self._adjustments[test]

    def _weighted(self, rows: Rows | slice, test: str | None, log_weights: Floats) -> Floats:
        common, rare = log_weights
        return self.neg_log10_p(test)[rows] + np.where(self.flags[rows] & IS_RARE, rare, common)

    def _with_clumped(self, values: NDArray[Any], rows: Rows, column: str) -> NDArray[Any]:
        if len(rows) == 0 or len(self.clumped) == 0:
            return values
        near = slice(*np.searchsorted(self.clumped, [rows[0], rows[-1] + 1]))
        places = np.searchsorted(rows, self.clumped[near])
        is_wanted = rows[places] == self.clumped[near]
        values[places[is_wanted]] = self._clumped[column].to_numpy()[near][is_wanted]
        return values
