"""The centred matrix Y, as the methods see it: by its products with a few vectors."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Floats, Matrix, Rows
from pcadapt_core.data.counts import SnpCounts

_POORLY_CALLED, _MOST_POORLY_CALLED = 0.2, 0.1


class Countable(Protocol):
    """What a matrix asks of its `SnpData`."""

    @property
    def ploidy(self) -> int: ...

    @property
    def n_samples(self) -> int: ...

    def counts(self, rows: Rows) -> SnpCounts: ...

    def blocks(self, rows: Rows) -> Iterator[tuple[slice, NDArray[Any]]]: ...


class CentredMatrix(ABC):
    """Y, individuals by SNPs: dosages less their SNP's mean, and 0 where a call is missing.

    Haploid and diploid dosages are turned to count the minor allele. Formats differ in the allele
    that they count, and this way they all give the very same Y, and so the same scores.

    Parameters
    ----------
    rows
        The records that make the columns of Y; -1 makes a column of zeros.
    scale
        Divide each SNP by its standard deviation under Hardy-Weinberg proportions.

    Attributes
    ----------
    flipped, frequencies, means, called, scatter, weights
        For each column: whether it was turned, its allele frequency and mean dosage after that,
        its number of calls, its sum of squares before scaling, and what it is multiplied by.
    n_snps, sum_squares
        The number of columns that are not zero, and the sum of the squares of Y.
    """

    def __init__(self, data: Countable, rows: Rows, *, scale: bool, workers: Workers) -> None:
        self.n_samples, self.n_columns = data.n_samples, len(rows)
        self.rows, self.workers = rows, workers
        counts = data.counts(rows)
        copies = data.ploidy * counts.called
        self.flipped = _counts_major(data, rows, counts)
        minor = np.where(self.flipped, copies - counts.total, counts.total)
        self.frequencies = minor / copies.clip(1)
        self.means = (data.ploidy * self.frequencies).astype(np.float32)
        self.called, self.scatter = counts.called, counts.scatter
        self.has_missing = bool((self.called[rows >= 0] < self.n_samples).any())
        self._weigh(rows >= 0, scale)

    @abstractmethod
    def project(self, U: Matrix, out: Floats | None = None) -> Floats:
        """Return U^T Y for an (individuals, K) matrix."""

    @abstractmethod
    def combine(self, V: Floats) -> Matrix:
        """Return Y V^T for a (K, columns) matrix."""

    @abstractmethod
    def sums_over_missing(self, U: Matrix, columns: NDArray[np.intp]) -> tuple[Matrix, Matrix]:
        """For each column, sum the rows u of U, and u u^T, over the individuals without a call."""

    @abstractmethod
    def release(self) -> None:
        """Free what `project` and `combine` need, after the last of them."""

    def positions(self, vectors: Matrix) -> Matrix:
        """Turn eigenvectors of Y Y^T into orthonormal axes of the individuals."""
        return vectors

    def slopes(self, U: Matrix) -> Floats:
        """Return the (K, columns) slopes of the dosages on those axes."""
        return self.project(U)

    def restricted(self, used: NDArray[np.bool_], *, scale: bool) -> Self:
        """Return a view of the same data in which only the `used` columns are not zero."""
        view = copy.copy(self)
        view._weigh(used, scale)
        return view

    def missingness_warnings(self) -> list[str]:
        """Warn if so many SNPs are shrunk by their zeros that the others would stand out."""
        rates = self.called[self.weights > 0] / self.n_samples
        share = (rates < np.quantile(rates, 0.9) - _POORLY_CALLED).mean()
        if share <= _MOST_POORLY_CALLED:
            return []
        return [
            f"{share:.0%} of the SNPs have many more missing calls than the rest, which makes the "
            "rest look like outliers. Use --max-missing, or --method stabilized."
        ]

    def _weigh(self, used: NDArray[np.bool_], scale: bool) -> None:
        variance = np.where(used & scale, self.means * (1 - self.frequencies), 1)
        self.weights = (used / np.sqrt(variance)).astype(np.float32)
        self.n_snps = int(used.sum())
        self.sum_squares = float((self.scatter * self.weights**2).sum())


class RearrangedMatrix(CentredMatrix):
    """The Y of another matrix, with only its products made in another way."""

    def __init__(self, like: CentredMatrix) -> None:
        vars(self).update(vars(like))
        self._plain = like

    def sums_over_missing(self, U: Matrix, columns: NDArray[np.intp]) -> tuple[Matrix, Matrix]:
        return self._plain.sums_over_missing(U, columns)


def _counts_major(data: Countable, rows: Rows, counts: SnpCounts) -> NDArray[np.bool_]:
    """At a frequency of one half, the major allele is that of the first homozygote."""
    if data.ploidy > 2:
        return np.zeros(len(rows), bool)
    excess = 2 * counts.total - data.ploidy * counts.called
    ties = np.flatnonzero(excess == 0)
    for block, dosages in data.blocks(rows[ties]):
        first = ((dosages == 0) | (dosages == data.ploidy)).argmax(axis=1)
        excess[ties[block]] = dosages[np.arange(len(first)), first]
    return excess > 0
