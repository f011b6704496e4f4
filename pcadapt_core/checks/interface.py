"""What a check says of itself, the stages at which it can act, and what it is shown."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np
import pandas as pd

from pcadapt_core.common.arrays import Index, Mask, Rows, evenly
from pcadapt_core.common.messages import counted, listing
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data import Need
from pcadapt_core.data.counts import SnpCounts
from pcadapt_core.data.interface import SnpData
from pcadapt_core.evidence.table import ScoreTable
from pcadapt_core.model.cohort import Cohort
from pcadapt_core.model.fit_sample import FitSample
from pcadapt_core.model.genome import Genome
from pcadapt_core.model.groups import Groups
from pcadapt_core.model.interface import Chunk, Model

MOST_NAMED = 8


@dataclass(frozen=True)
class Tuning:
    level: float = tuned(0.001, "the chance that a check flags a sound outlier, over all groups")
    baseline_snps: int = tuned(2000, "ordinary SNPs that the outliers are set against")
    most_clustered: int = tuned(2000, "the most individuals that make the clusters on the factors")


class Advice(NamedTuple):
    """For the report and docs/warnings.md: what was seen, its likely cause, and what to do."""

    seen: str
    cause: str
    action: str


@dataclass(frozen=True)
class Candidates:
    """The finished scan, with the outliers that no suspect block explains.

    Attributes
    ----------
    samples
        The table of everybody, with each one's `status`.
    chunk
        It holds the outliers, the SNPs of the fit, and the members of all blocks.
    index
        The outliers among its tested SNPs, best first.
    """

    model: Model
    table: ScoreTable
    samples: pd.DataFrame
    chunk: Chunk
    index: Index

    @property
    def data(self) -> SnpData:
        return self.chunk.data

    @property
    def rows(self) -> Rows:
        return self.data.tested[self.index]

    @property
    def regions(self) -> Index:
        records, place = np.unique(self.chunk.records[self.index], return_inverse=True)
        return self.table.regions(records)[place]

    @cached_property
    def baseline(self) -> Rows:
        """Rows of ordinary SNPs."""
        records = self.model.fit_chunk.records[self.model.fitted.null_snps]
        return self.chunk.rows(evenly(records, Tuning.baseline_snps))

    @cached_property
    def partitions(self) -> list[Groups]:
        """The user's groups, if any, and K + 1 clusters of individuals by Ward's method."""
        from scipy.cluster.hierarchy import (  # Slow to load, and only `find` needs it.
            fcluster,
            ward,
        )

        U = self.chunk.axes.U
        sample = evenly(U, Tuning.most_clustered)
        labels = fcluster(ward(sample), U.shape[1] + 1, "maxclust")
        centres = np.array([sample[labels == label].mean(axis=0) for label in np.unique(labels)])
        codes, names = pd.factorize(((U[:, None] - centres) ** 2).sum(axis=2).argmin(axis=1))
        return [*filter(None, [self.model.groups]), Groups(codes, [str(name) for name in names])]

    def counts(self, rows: Rows, groups: Groups) -> SnpCounts:
        """Return (rows, groups) counts."""
        parts = list(self.data.group_counts(rows, groups.codes))
        fields = ("called", "total", "squares")
        return SnpCounts(*(np.concatenate([getattr(p, name) for p in parts]) for name in fields))


@dataclass(frozen=True)
class Findings:
    """`flags` are masks over the candidates. A `step` is a line of the run's summary."""

    flags: dict[str, Mask] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    step: str | None = None


class Check:
    """One is made for each scan, and can be pickled. It overrides the stages at which it acts.

    Attributes
    ----------
    looks_for
        Follows "checked for" in the run's summary.
    switch
        The option of `find` that turns it off.
    needs
        Without it, the check is skipped, and the run says so.
    flags, statuses
        The flags of SNPs, and the statuses of samples, that it explains.
    """

    looks_for: ClassVar[str]
    switch: ClassVar[str]
    needs: ClassVar[Need | None] = None
    flags: ClassVar[Mapping[str, Advice]] = {}
    statuses: ClassVar[Mapping[str, Advice]] = {}

    def add_to_sample(self, genome: Genome, rows: Rows) -> Rows:
        """Return records that the fit needs, and that an even sample of `rows` would miss."""
        return rows[:0]

    def check_samples(self, cohort: Cohort) -> None:
        """Give a status to the samples that would mislead the fit."""

    def check_snps(self, sample: FitSample, rng: np.random.Generator) -> None:
        """Leave SNPs out of the fit."""

    def check_model(self, model: Model, status: np.ndarray) -> None:
        """Write a `status` for more of all the samples. The fit then starts afresh without them."""

    def flag_snps(self, chunk: Chunk) -> dict[str, Mask]:
        """Flag any of the tested SNPs, outlier or not."""
        return {}

    def review(self, candidates: Candidates) -> Findings:
        """Flag outliers, and tell the user what was found at any stage."""
        return Findings()


def set_aside(candidates: Candidates, status: str, reason: str) -> list[str]:
    """Return the warning that names the samples with this status, if there are any."""
    ids = candidates.samples["id"][candidates.samples["status"] == status]
    return [f"Set aside {reason}: {listing(ids, MOST_NAMED)}."] if len(ids) else []


def flagged(flag: str, mask: Mask, why: str) -> Findings:
    """Return the findings of a check that has only flagged these candidates."""
    warning = f"Flagged {flag}: {counted(int(mask.sum()), 'outlier')}. {why}"
    return Findings({flag: mask}, [warning] if mask.any() else [])
