"""The interface between data and methods."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Rows
from pcadapt_core.common.messages import InputError
from pcadapt_core.data.counts import SnpCounts
from pcadapt_core.data.lines import Lines
from pcadapt_core.data.matrix import CentredMatrix
from pcadapt_core.data.pair_sums import DosagePairs, PairSums
from pcadapt_core.data.tables import OK, is_placed

_BLOCK_CALLS = 1 << 22
_SMALL_CALLS = 1 << 23


class SnpData(ABC):
    """Individuals by SNPs, however they are held. A method asks for the `Rows` that it wants.

    A kind of data is a frozen dataclass that gives `dosages`, `centred`, `subset` and
    `take_samples`. The counts follow from `dosages`, unless it knows a quicker way.

    Attributes
    ----------
    snps
        One row per input record: `chrom` and `id` (text), `pos` (0 if unknown), `counted` and
        `other` (the alleles; a dosage is a number of `counted` alleles) and `status`, which is
        "ok" or the reason that the record is left out. Records are never dropped.
    samples
        One row per individual: `id` and, where known, `population`, `longitude` and `latitude`.
    ploidy
        The largest possible dosage.
    source
        What was read and how, as JSON values, for the record of a run.
    kind, has_calls
        What the data are, for messages, and whether every dosage is a known whole number.
    has_individuals, unit
        Whether a row of `samples` is one individual, and what it is, for messages.
    """

    __dataclass_fields__: ClassVar[dict[str, Any]]
    kind: ClassVar[str]
    has_calls: ClassVar[bool]
    has_individuals: ClassVar[bool] = True
    unit: ClassVar[str] = "individual"
    snps: pd.DataFrame
    samples: pd.DataFrame
    ploidy: int
    source: dict[str, Any]

    @abstractmethod
    def dosages(self, rows: Rows | slice = slice(None)) -> NDArray[Any]:
        """Return records as a (SNPs, individuals) matrix, -1 where missing."""

    @abstractmethod
    def centred(self, rows: Rows, *, scale: bool, workers: Workers) -> CentredMatrix:
        """Return the matrix Y of these records, for the products U^T Y and Y V^T."""

    def centred_for_many_products(
        self, rows: Rows, *, scale: bool, workers: Workers
    ) -> CentredMatrix:
        """As `centred`, in a form that takes longer to make, if that multiplies more quickly."""
        return self.centred(rows, scale=scale, workers=workers)

    @abstractmethod
    def take_samples(self, keep: NDArray[np.intp]) -> Self:
        """Return the individuals at the indices `keep`, in that order."""

    @abstractmethod
    def subset(
        self, rows: Rows, workers: Workers | None = None, *, named: bool = True
    ) -> "SnpData":
        """Return the ascending `rows`, in memory. Unless `named`, they lack ids and alleles."""

    def chunk(self, rows: Rows, workers: Workers | None = None, *, named: bool = True) -> "SnpData":
        """As `subset`, but the rows keep their numbers, as its `records`."""
        part = self.subset(rows, workers, named=named)
        return replace(part, snps=part.snps.assign(record=rows))

    def loaded(self) -> "SnpData":
        """Return everything, in memory."""
        return self

    def described(self, rows: Rows, *, named: bool = True) -> pd.DataFrame:
        """Return the SNP table of a `subset`."""
        table = self.snps if named else self.snps[["chrom", "pos", "status"]]
        return table.iloc[rows].reset_index(drop=True)

    def id_column(self, rows: Rows) -> Any:
        """Return the ids of the ascending `rows`, as an array for a table."""
        return self.snps["id"].array[rows]

    def ids(self, rows: Rows) -> Lines:
        """Return the ids of the ascending `rows`, for writing."""
        return Lines.of_cells(self.snps["id"].iloc[rows])

    def thinned(
        self, rows: Rows, contigs: Rows, limits: tuple[float, int, int], workers: Workers
    ) -> NDArray[np.bool_] | None:
        """Do what `stats.linkage` does with `dosages`, if there is a quicker way."""
        return None

    def pair_sums(self, rows: Rows) -> PairSums:
        """Prepare to compare individuals on `rows`."""
        return DosagePairs(self.dosages(rows), self.ploidy)

    def fitted_dosages(self, row: int, basis: NDArray[np.float64]) -> NDArray[Any]:
        """Return one record's dosages. An orthonormal `basis` of the structure helps if unsure."""
        return self.dosages(np.array([row]))[0]

    def followed_by(self, others: Sequence[Self], snps: pd.DataFrame) -> Self:
        """Add the records of `others` on the same individuals. `snps` describes them all."""
        raise InputError(f"{self.kind} cannot be read from several files")

    def blocks(self, rows: Rows) -> Iterator[tuple[slice, NDArray[Any]]]:
        """Yield slices of `rows` with their dosages, a few megabytes at a time."""
        for block in block_slices(len(rows), self.n_samples):
            yield block, self.dosages(rows[block])

    def counts(self, rows: Rows | None = None) -> SnpCounts:
        """Count `rows`, or every record, over all individuals."""
        rows = np.arange(self.n_snps) if rows is None else rows
        parts = list(self.group_counts(rows, np.zeros(self.n_samples, np.intp)))
        if not parts:
            return SnpCounts(*np.zeros((3, 0), np.int64))
        return SnpCounts(
            called=np.concatenate([part.called[:, 0] for part in parts]),
            total=np.concatenate([part.total[:, 0] for part in parts]),
            squares=np.concatenate([part.squares[:, 0] for part in parts]),
        )

    def group_counts(self, rows: Rows, groups: NDArray[np.intp]) -> Iterator[SnpCounts]:
        """Count `rows` in blocks of (SNPs, groups), given each individual's group from 0."""
        order = np.argsort(groups, kind="stable")
        starts = np.searchsorted(groups[order], np.arange(groups.max() + 1))
        for _, dosages in self.blocks(rows):
            yield SnpCounts.of_groups(dosages[:, order], starts)

    def group_frequencies(
        self, rows: Rows, groups: NDArray[np.intp]
    ) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
        """Return (SNPs, groups) frequencies, and the number of individuals behind each."""
        parts = list(self.group_counts(rows, groups))
        mean = np.concatenate([part.mean for part in parts])
        return mean / self.ploidy, np.concatenate([part.called for part in parts])

    def sample_missing(self, rows: Rows) -> NDArray[np.int64]:
        """Count each individual's missing calls among `rows`."""
        missing = np.zeros(self.n_samples, np.int64)
        for _, dosages in self.blocks(rows):
            missing += (dosages < 0).sum(axis=0)
        return missing

    @property
    def has_depths(self) -> bool:
        return False

    def depths(self) -> NDArray[np.int64]:
        """Return each record's reads, summed over the samples, if it `has_depths`."""
        raise NotImplementedError

    @property
    def dosage_r2(self) -> float:
        """The r^2 between the `dosages` of two SNPs, over that between their true genotypes."""
        return 1.0

    @property
    def n_snps(self) -> int:
        return len(self.snps)

    @property
    def n_samples(self) -> int:
        return len(self.samples)

    @property
    def is_small(self) -> bool:
        """Whether NumPy has scanned it by the time that compiled code would be loaded.

        The two round differently. So a `chunk` is never small, or its size would change its scores.
        """
        return "record" not in self.snps and self.n_snps * self.n_samples <= _SMALL_CALLS

    @property
    def tested(self) -> Rows:
        """The rows whose status is "ok"."""
        return np.flatnonzero(self.snps["status"] == OK)

    @property
    def records(self) -> Rows:
        """Each row's number in the input, from 0."""
        return self.snps["record"].to_numpy() if "record" in self.snps else np.arange(self.n_snps)

    @property
    def placed(self) -> NDArray[np.bool_]:
        """Whether each record has a contig and a position on it."""
        return is_placed(self.snps)

    def exclude(self, where: NDArray[np.bool_], reason: str) -> Self:
        """Give the status `reason` to the records in `where` that are still "ok"."""
        return self.exclude_each({reason: where})

    def exclude_each(self, reasons: Mapping[str, NDArray[np.bool_]]) -> Self:
        """As `exclude`, for several reasons in their order."""
        status = pd.Categorical(self.snps["status"])
        names = [*status.categories, *(name for name in reasons if name not in status.categories)]
        codes, is_ok = status.codes.astype(np.min_scalar_type(-len(names) - 1)), status == OK
        for reason, where in reasons.items():
            if (newly := is_ok & where).any():
                codes[newly] = names.index(reason)
                is_ok &= ~newly
        status = pd.Categorical.from_codes(codes, pd.Index(names), validate=False)
        return replace(self, snps=self.snps.assign(status=status))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.n_samples} {self.unit}s x {self.n_snps} SNPs>"


def block_slices(n_snps: int, n_samples: int) -> Iterator[slice]:
    """Split SNPs into runs whose dosages take a few megabytes."""
    step = max(1, _BLOCK_CALLS // max(1, n_samples))
    return (slice(start, min(start + step, n_snps)) for start in range(0, n_snps, step))
