"""Genotype likelihoods in memory."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from pcadapt_core._native.vector import LANES
from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Floats, Matrix, Rows, evenly
from pcadapt_core.common.messages import InputError
from pcadapt_core.data.counts import SnpCounts
from pcadapt_core.data.interface import SnpData, block_slices
from pcadapt_core.data.likelihoods import kernels
from pcadapt_core.data.likelihoods.codes import LIKELIHOODS, NO_DATA, Codes, encode
from pcadapt_core.data.likelihoods.matrix import LEAST_INFORMATION, ExpectedMatrix
from pcadapt_core.data.matrix import CentredMatrix
from pcadapt_core.data.tables import sample_table, snp_table

# The rounds of a fit, and the least prior frequency in it. An individual's frequency is less sure
# than the overall one, so its reads may overrule it sooner.
_OVERALL_FIT, _INDIVIDUAL_FIT = (6, 0.002), (4, 0.01)
# A site is monomorphic if it has fewer expected copies of its minor allele than this.
_LEAST_COPIES = 0.5
_COMMON, _SAMPLED_SNPS, _SAMPLED_VALUES = 0.05, 4000, 1 << 21
_EM_ROUNDS = 25


class Regression(NamedTuple):
    """(d, SNPs) coefficients, and their (d, d, SNPs) covariance in units of a genotype's."""

    estimates: Floats
    covariances: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Likelihoods(SnpData):
    """`codes` has a row per record and a column per individual, as the module `codes` describes.

    `frequencies` are the records' by maximum likelihood. `dosages` are the posterior means under
    them, and `sums` are their counts. Those are shrunk the more, the fewer the reads; `regress`
    gives estimates that are not.
    """

    kind = "likelihoods"
    has_calls = False

    codes: Codes
    frequencies: Floats
    sums: SnpCounts
    snps: pd.DataFrame
    samples: pd.DataFrame
    ploidy: int = 2
    source: dict[str, Any] = field(default_factory=dict)
    _sample: "Likelihoods | None" = None

    @classmethod
    def from_array(
        cls,
        likelihoods: ArrayLike,
        *,
        snps: pd.DataFrame | None = None,
        samples: pd.DataFrame | None = None,
    ) -> Self:
        """Take the (individuals, SNPs, 3) likelihoods of 0, 1 and 2 copies, on any linear scale.

        Three equal values, a NaN or a mask mean that there are no reads.
        """
        values = np.asarray(likelihoods)
        if values.ndim != 3 or values.shape[2] != 3 or values.dtype.kind not in "biuf":
            raise InputError("likelihoods must be a numeric array of individuals by SNPs by 3")
        if isinstance(likelihoods, np.ma.MaskedArray):
            values = np.where(np.ma.getmaskarray(likelihoods), np.nan, values)
        if values.size == 0:
            raise InputError("the array of likelihoods is empty")
        if (is_bad := (values < 0) | np.isinf(values)).any():
            individual, snp, genotype = np.argwhere(is_bad)[0]
            raise InputError(
                f"individual {individual + 1} has the likelihood "
                f"{values[individual, snp, genotype]} at SNP {snp + 1}; expected a finite number, "
                "0 or more, and not its logarithm"
            )
        n_samples, n_snps, _ = values.shape
        codes = np.empty((n_snps, n_samples), np.uint16)
        for block in block_slices(n_snps, n_samples):
            part = values[:, block].swapaxes(0, 1).astype(float)
            codes[block] = encode(part / part.max(axis=2, keepdims=True).clip(1e-300))
        return cls.from_codes(codes, snp_table(n_snps, snps), sample_table(n_samples, samples), {})

    @classmethod
    def from_codes(
        cls, codes: Codes, snps: pd.DataFrame, samples: pd.DataFrame, source: dict[str, Any]
    ) -> Self:
        """Fit each record's allele frequency."""
        rows, everybody = np.arange(len(codes)), np.arange(len(samples))
        ones, start = np.ones((len(samples), 1)), np.full(len(rows), 0.5)
        fit = _regress(codes, rows, everybody, ones, start, _OVERALL_FIT, Workers())
        frequencies = (fit.estimates[0] / 2).clip(_OVERALL_FIT[1], 1 - _OVERALL_FIT[1])
        called, total, squares = sums = np.empty((3, len(rows)))
        kernels.sum_dosages(0, len(rows), codes, LIKELIHOODS, frequencies, sums)
        total[total < _LEAST_COPIES] = 0
        total = np.where(2 * called - total < _LEAST_COPIES, 2 * called, total)
        counts = SnpCounts(called.astype(np.int64), total, squares.copy())
        return cls(codes, frequencies, counts, snps, samples, source=source)

    def likelihoods(self, rows: Rows) -> Floats:
        """Return (SNPs, individuals, 3) likelihoods, of which the largest is 1."""
        return LIKELIHOODS[self.codes[rows]]

    def dosages(self, rows: Rows | slice = slice(None)) -> Floats:
        rows = np.arange(self.n_snps)[rows] if isinstance(rows, slice) else rows
        return self.filled_dosages(rows, np.full(len(rows), -1, np.float32))

    def filled_dosages(self, rows: Rows, missing: Floats) -> Floats:
        """As `dosages`, with each record's own value for the individuals without reads."""
        out = np.empty((len(rows), self.n_samples), np.float32)
        kernels.expected_dosages(
            self.codes, LIKELIHOODS, rows, self.frequencies[rows], missing, out
        )
        return out

    def counts(self, rows: Rows | None = None) -> SnpCounts:
        chosen = slice(None) if rows is None else rows
        return SnpCounts(
            self.sums.called[chosen], self.sums.total[chosen], self.sums.squares[chosen]
        )

    def sample_missing(self, rows: Rows) -> NDArray[np.int64]:
        missing = np.zeros(self.n_samples, np.int64)
        for block in block_slices(len(rows), self.n_samples):
            missing += (self.codes[rows[block]] == NO_DATA).sum(axis=0, dtype=np.int32)
        return missing

    @cached_property
    def information(self) -> NDArray[np.float64]:
        """Each individual's share of the information of known genotypes, at common SNPs.

        It is also the factor by which its `dosages` are shrunk.
        """
        if self._sample is not None:
            return self._sample.information
        rows = self.tested
        common = rows[np.abs(self.frequencies[rows] - 0.5) <= 0.5 - _COMMON]
        rows = common if len(common) else rows
        rows = evenly(rows, _SAMPLED_SNPS)
        known, p = np.zeros(self.n_samples), self.frequencies[rows]
        weights = p.astype(float) * (1 - p)
        for block in block_slices(len(rows), 16 * self.n_samples):
            known += weights[block] @ self.posterior(rows[block], p[block, None])[1]
        return (known / weights.sum()).clip(0)

    @cached_property
    def variance(self) -> NDArray[np.float64]:
        """Each individual's variance of `dosages`, over that of known genotypes: w (1 + w F).

        w is its information, and F the inbreeding, structure included, that fits everybody best.
        """
        if self._sample is not None:
            return self._sample.variance
        counts, w = self.counts(self.tested), self.information.clip(LEAST_INFORMATION)
        maf = np.minimum(counts.total, 2 * counts.called - counts.total) / (2 * counts.called).clip(
            1
        )
        common = np.flatnonzero(maf >= min(_COMMON, maf.max()))
        common = common[:: -(-len(common) * self.n_samples // _SAMPLED_VALUES)]
        means = counts.mean[common].astype(np.float32)
        deviations = self.filled_dosages(self.tested[common], means) - means[:, None]
        observed = (deviations**2).sum(axis=0) / (means * (1 - means / 2)).sum()
        return w * (1 + w * float(np.clip(w @ (observed / w - 1) / (w @ w), 0, 1)))

    @property
    def dosage_r2(self) -> float:
        return float(self.information.mean() ** 2)

    def posterior(self, rows: Rows, p: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
        """Return (SNPs, individuals) expected dosages and their information, under the priors p."""
        none, one, two = np.moveaxis(self.likelihoods(rows), 2, 0)
        none, one, two = none * (1 - p) ** 2, one * 2 * p * (1 - p), two * p**2
        total = none + one + two
        variance = (one * (none + two) + 4 * none * two) / total**2
        return (one + 2 * two) / total, 1 - variance / (2 * p * (1 - p))

    def fitted_dosages(self, row: int, basis: Matrix) -> NDArray[Any]:
        """Each prior is the individual's own frequency, which EM fits on the `basis`."""
        rows, floor = np.array([row]), _INDIVIDUAL_FIT[1] / 10
        expected = np.full(self.n_samples, 2.0 * self.frequencies[row])
        for _ in range(_EM_ROUNDS):
            fitted = expected.mean() + basis @ (basis.T @ (expected - expected.mean()))
            expected = self.posterior(rows, (fitted / 2).clip(floor, 1 - floor))[0][0]
        return np.where(self.codes[row] == NO_DATA, -1, expected)

    def regress(
        self, rows: Rows, people: NDArray[np.intp], covariates: Matrix, workers: Workers
    ) -> Regression:
        """Fit the dosages of `people` on a constant and their `covariates`, by likelihood."""
        X = np.column_stack([np.ones(len(people)), covariates])
        start = self.frequencies[rows]
        return _regress(self.codes, rows, people, X, start, _INDIVIDUAL_FIT, workers)

    def regress_groups(
        self, rows: Rows, groups: NDArray[np.intp], workers: Workers
    ) -> tuple[Floats, Floats]:
        """Return (groups, SNPs) frequencies, and the number of known alleles that each is worth."""
        frequency, size = np.empty((2, groups.max() + 1, len(rows)), np.float32)
        for group in range(len(frequency)):
            members = np.flatnonzero(groups == group)
            mean, variance = self.regress(rows, members, np.empty((len(members), 0)), workers)
            frequency[group], size[group] = mean[0] / self.ploidy, self.ploidy / variance[0, 0]
        return frequency.clip(0, 1), size

    def group_frequencies(
        self, rows: Rows, groups: NDArray[np.intp]
    ) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
        """The numbers are those of the individuals with reads."""
        frequency = self.regress_groups(rows, groups, Workers())[0].T.astype(float)
        return frequency, super().group_frequencies(rows, groups)[1]

    def centred(self, rows: Rows, *, scale: bool, workers: Workers) -> CentredMatrix:
        return ExpectedMatrix(self, rows, scale=scale, workers=workers)

    def subset(self, rows: Rows, workers: Workers | None = None, *, named: bool = True) -> Self:
        codes, frequencies = self.codes[rows], self.frequencies[rows]
        snps, sums = self.described(rows, named=named), self.counts(rows)
        return replace(self, codes=codes, frequencies=frequencies, sums=sums, snps=snps)

    def measured_on(self, sample: "Likelihoods") -> Self:
        """Take each individual's `information` and `variance` from a sample of the genome."""
        return replace(self, _sample=sample)

    def take_samples(self, keep: NDArray[np.intp]) -> Self:
        samples = self.samples.iloc[keep].reset_index(drop=True)
        return self.from_codes(self.codes.take(keep, axis=1), self.snps, samples, self.source)

    def followed_by(self, others: Sequence[Self], snps: pd.DataFrame) -> Self:
        codes = np.concatenate([part.codes for part in (self, *others)])
        return self.from_codes(codes, snps, self.samples, self.source)


def _regress(
    codes: Codes,
    rows: Rows,
    people: NDArray[np.intp],
    X: Matrix,
    start: NDArray[np.floating],
    settings: tuple[int, float],
    workers: Workers,
) -> Regression:
    n_vectors, d = -(-len(rows) // LANES), X.shape[1]
    width = n_vectors * LANES
    estimates, covariances = np.empty((d, width), np.float32), np.empty((d, d, width), np.float32)
    data = (codes, LIKELIHOODS, np.resize(rows, width), people, np.array(X, np.float32, order="C"))
    fit = (np.resize(start, width).astype(np.float32), settings, estimates, covariances)
    workers.run(kernels.regress, n_vectors, width * X.size, *data, *fit)
    return Regression(estimates[:, : len(rows)], covariances[..., : len(rows)])
