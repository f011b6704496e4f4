"""From the sites' allele frequencies to a p-value for each SNP. docs/model.md gives the reasons.

1. x is a SNP's arcsine frequencies, less their mean, and Omega their covariance at neutral SNPs.
2. For a centred variable e, z = e' Omega^(-1/2) x.
3. z is scaled by the spread of neutral SNPs, and compared with a t.
4. The variables' p-values are joined by their harmonic mean.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components
from scipy.special import stdtr, stdtrit

from pcadapt_core.common.arrays import Array, Floats, Matrix, Rows, evenly
from pcadapt_core.common.messages import InputError, counted, in_words, listing
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.interface import SnpData
from pcadapt_core.evidence.environment import clines
from pcadapt_core.evidence.environment.sites import Sites, standardised
from pcadapt_core.evidence.interface import Scores, SnpScorer
from pcadapt_core.model.interface import Chunk, Model
from pcadapt_core.stats.constants import ANSCOMBE, COMMON_MAF
from pcadapt_core.stats.qvalues import harmonic_mean

_TINY = 1e-12
_BLOCK_VALUES = 1 << 18
# The tail of the t is read from a table, on which it is all but straight.
_TABLE = np.sinh(np.linspace(0, 6, 2000))


@dataclass(frozen=True)
class Tuning:
    most_snps: int = tuned(20_000, "the most SNPs on which the null is fitted")
    trimmed: float = tuned(0.05, "this share of them, the most variable, shapes no covariance")
    df: int = tuned(100, "the degrees of freedom of the t")
    usual: float = tuned(0.95, "a SNP that varies beyond this quantile in other ways is shrunk")
    rare_bands: tuple[float, ...] = tuned(
        (0.0, 0.02, COMMON_MAF), "the edges of the bands in which rare alleles are widened"
    )
    rare_tail: float = tuned(0.99, "until this quantile of |z| is that of the t")
    least_rare: int = tuned(100, "if a band has so many SNPs")
    alike: float = tuned(0.9, "variables with a larger |r| cannot be told apart")
    confounded: float = tuned(
        3.0, "nor can one from structure, if drift varies so many times more along it than is usual"
    )


class EnvironmentScorer(SnpScorer):
    label = "environment"

    def __init__(self, model: Model, options: Any, rng: np.random.Generator) -> None:
        super().__init__(model, options, rng)
        self._sites = sites = Sites.of(model)
        self.variables = sites.variables.columns.tolist()
        self.width = len(self.variables)
        if not (varies := sites.variables.nunique() > 1).all():
            constant = listing(sites.variables.columns[~varies])
            raise InputError(f"{constant} does not vary among the samples that were kept")
        sample = model.fit_chunk
        neutral = sample.data.tested[evenly(np.flatnonzero(model.null_snps), Tuning.most_snps)]
        called = sample.data.group_frequencies(neutral, sites.codes)[1]
        self._copies = (sample.data.ploidy * np.median(called, axis=0).clip(1)).astype(np.float32)

        roots, e = np.sqrt(self._copies)[:, None], standardised(sites.variables)
        e = roots * (e - np.average(e, axis=0, weights=self._copies))
        e /= np.linalg.norm(e, axis=0)
        variances, axes = _neutral_axes(self._arcsines(sample.data, neutral))
        self._whitening = (axes / np.sqrt(variances) @ axes.T).astype(np.float32)
        span = np.linalg.svd(e, full_matrices=False)[0][:, : max(1, len(e) // 3)]
        self._e, self._span = e.astype(np.float32), span.astype(np.float32)
        self._fit_null(neutral)
        self._tail = -np.log10(2 * stdtr(Tuning.df, -_TABLE))
        self._describe(e, variances @ (axes.T @ e) ** 2 / np.median(variances))

    def _fit_null(self, neutral: Rows) -> None:
        """All common SNPs share one scale: selected ones crowd the high frequencies."""
        sample = self.model.fit_chunk
        z, rest = self._projections(sample.data, neutral)
        self._usual_rest = max(float(np.quantile(rest, Tuning.usual)), _TINY)
        scale = np.median(np.abs(z), axis=0).clip(_TINY) / stdtrit(Tuning.df, 0.75)
        self._scales = np.tile(scale, (len(Tuning.rare_bands), 1))
        bands = self._band(sample.maf)
        for band in range(len(Tuning.rare_bands) - 1):
            rare = evenly(sample.data.tested[bands == band], Tuning.most_snps)
            if len(rare) >= Tuning.least_rare:
                tail = np.quantile(np.abs(self._shrunk(sample.data, rare)), Tuning.rare_tail, 0)
                needed = tail / stdtrit(Tuning.df, (1 + Tuning.rare_tail) / 2)
                self._scales[band] = np.maximum(scale, needed)

    def score(self, chunk: Chunk) -> Scores:
        z = self._z(chunk.data, chunk.data.tested, chunk.maf)
        return Scores(harmonic_mean(list(self._neg_log10_p(z).T)), z=z)

    def tables(self, chunk: Chunk, tables: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
        def associations(records: Rows) -> tuple[Array, Array]:
            snps = np.searchsorted(chunk.records, records)
            z = self._z(chunk.data, chunk.data.tested[snps], chunk.maf[snps])
            return z, self._neg_log10_p(z)

        words = self.model.genome.data.source["environment"]
        return clines.tables(chunk, tables, self._sites, words, associations)

    def _z(self, data: SnpData, rows: Rows, maf: Array) -> Array:
        return self._shrunk(data, rows) / self._scales[self._band(maf)]

    def _neg_log10_p(self, z: Array) -> Array:
        return np.interp(np.abs(z), _TABLE, self._tail)

    def _band(self, maf: Array) -> Rows:
        return np.searchsorted(Tuning.rare_bands, maf, "right") - 1

    def _shrunk(self, data: SnpData, rows: Rows) -> Array:
        """An allele of one site, or of a sex chromosome, is far out in every direction."""
        z, rest = self._projections(data, rows)
        return z / np.sqrt(np.maximum(rest / self._usual_rest, 1))[:, None]

    def _projections(self, data: SnpData, rows: Rows) -> tuple[Matrix, Array]:
        """Return (SNPs, variables) values, and the squared length that the variables leave."""
        z, rest = np.empty((len(rows), self.width)), np.empty(len(rows))
        step = _BLOCK_VALUES // len(self._copies)
        for block in (slice(first, first + step) for first in range(0, len(rows), step)):
            h = self._arcsines(data, rows[block]) @ self._whitening
            along = h @ self._span
            z[block] = h @ self._e
            rest[block] = np.einsum("ls,ls->l", h, h) - np.einsum("lv,lv->l", along, along)
        return z, rest

    def _arcsines(self, data: SnpData, rows: Rows) -> Floats:
        """Return (SNPs, sites) departures from the mean, in which sampling has an even noise.

        A site with fewer calls than usual is drawn towards the mean, and one with none lies there.
        """
        frequencies, called = data.group_frequencies(rows, self._sites.codes)
        copies = data.ploidy * called.astype(np.float32)
        alleles = np.where(called > 0, frequencies, 0).astype(np.float32) * copies
        ones = np.ones(len(self._copies), np.float32)
        mean = (alleles @ ones / (copies @ ones).clip(1))[:, None]
        p = (alleles + 2 * ANSCOMBE * mean) / (copies + 2 * ANSCOMBE)
        x, weights = np.arcsin(2 * p.clip(0, 1) - 1), np.minimum(copies, self._copies)
        centre = np.einsum("ls,ls->l", x, weights) / (weights @ ones).clip(1)
        return (x - centre[:, None]) * np.sqrt(weights)

    def _describe(self, e: Matrix, inflation: Array) -> None:
        sites, names = self._sites, np.array(self.variables)
        self.estimates = {"sites": len(sites.names)}
        pooled = ", made by pooling samples that are alike" if sites.are_pooled else ""
        self.steps.append(
            f"Environment: {counted(len(names), 'variable')} at {len(sites.names)} sites{pooled}."
        )
        if sites.are_pooled and self.model.groups:
            self.warnings.append(
                "Some variables differ within your populations, so individuals were pooled anew. "
                "If those are traits or lab records, leave them out with --env-columns."
            )
        sets = connected_components(np.abs(e.T @ e) > Tuning.alike)[1]
        alike = [names[sets == one] for one in np.flatnonzero(np.bincount(sets) > 1)]
        if alike:
            self.warnings.append(
                f"Some variables cannot be told apart (|r| > {Tuning.alike:g}), so a region that "
                f"names one may follow another: {'; '.join(map(in_words, alike))}."
            )
        if len(confounded := names[inflation > Tuning.confounded]):
            self.warnings.append(
                f"The population structure runs along {in_words(confounded)}. Neutral SNPs follow "
                f"{'them' if len(confounded) > 1 else 'it'} too, so the power is low there."
            )


def _neutral_axes(x: Floats) -> tuple[Array, Matrix]:
    """Return the covariance's eigenvalues and vectors. The smaller half are mostly noise."""
    lengths = np.einsum("ls,ls->l", x, x)
    x = x[np.argsort(lengths, kind="stable")[: math.ceil((1 - Tuning.trimmed) * len(x))]]
    variances, axes = np.linalg.eigh((x.T @ x / len(x)).astype(float))
    return np.maximum(variances, max(np.median(variances), _TINY)), axes
