"""The model of pools: the drift between them, with each SNP as if it had the usual depth.

docs/pools.md gives the reasons.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Index, Mask, Matrix, Rows
from pcadapt_core.common.messages import InputError
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.pools import Pools
from pcadapt_core.model import components
from pcadapt_core.model.fit_sample import FitSample, minor_frequencies
from pcadapt_core.model.groups import weighted_contrasts
from pcadapt_core.model.interface import Chunk, Frequencies, Model, Space, SpaceName
from pcadapt_core.model.ld import runs, split_by_direction
from pcadapt_core.model.options import FindOptions
from pcadapt_core.stats import components as pca
from pcadapt_core.stats import multivariate_t, tracy_widom
from pcadapt_core.stats.arcsine import ArcsineEqualiser, Arcsines
from pcadapt_core.stats.directions import clade_sums
from pcadapt_core.stats.pooled_ld import pooled_ld_distance
from pcadapt_core.stats.robust import mahalanobis2
from pcadapt_core.stats.sampling_noise import robust_covariance

_BLOCK_VALUES = 1 << 16
_TWO = 2
_NOISE = {
    "reads": "each pool's size and each SNP's depths",
    "alleles": "the alleles called at each SNP",
    "frequencies": "each pool's size; depths are unknown",
}


@dataclass(frozen=True)
class Tuning:
    most_snps: int = tuned(30_000, "the most SNPs on which the drift between pools is fitted")
    feared_depth: int = tuned(20, "bare frequencies may come from so few reads")
    feared_variation: float = tuned(0.7, "with this coefficient of variation in their noise")
    same_direction: float = tuned(0.4, "without a map, the squared cosine that joins two outliers")
    least_records: int = tuned(
        8,
        "and the least LD distance in records, whose estimate is rough, for joining them",
        "Atlantic cod's inversion on LG01 (Pinsky et al. 2021)",
    )


class PoolModel(Model):
    """All principal components of the pools, of which the first K are the factors.

    Attributes
    ----------
    contrasts
        (components, pools) weights of the arcsines.
    sizes
        The number of independent alleles that each pool is usually worth.
    variances
        Of the components, in units of the noise of sampling individuals and reads.
    n_real
        The number of components that stand out from that noise.
    """

    def __init__(self, fitted: FitSample, rng: np.random.Generator) -> None:
        super().__init__(fitted)
        assert isinstance(fitted.data, Pools) and isinstance(self.genome.options, FindOptions)
        self.pools, self.options = fitted.data, self.genome.options
        self.fit_chunk = self.project(self.pools, self.genome.workers)
        # SNPs that are drawn from the whole genome are thinned as well as pools allow.
        self._used = np.sort(rng.permutation(np.flatnonzero(fitted.null_snps))[: Tuning.most_snps])
        self._check_size()

        arcsines = self._arcsines(self.pools, self.pools.tested[self._used]).completed(rng)
        self._equaliser = ArcsineEqualiser.fit(arcsines)
        of_reads = 4 * np.median(arcsines.variances, axis=1)
        self.sizes = 1 / (of_reads + 1 / self.pools.chromosomes).astype(float)
        contrasts = 2 * weighted_contrasts(self.sizes)  # The factor 2 makes the noise 1.
        covariance = robust_covariance(self._contrasted(arcsines, contrasts))
        self.variances, vectors = (part[..., ::-1] for part in np.linalg.eigh(covariance))
        self.contrasts = pca.oriented((vectors.T @ contrasts).T).T
        self._neutral = self._contrasted(arcsines, self.contrasts)

        # A few reads are somewhat less noisy than theory says, which the smaller components show.
        noise = tracy_widom.Tuning.margin * min(1, np.median(self.variances))
        edge = noise * (1 + 2 * np.sqrt(len(contrasts) / len(self._used))) ** 2
        self.n_real = int((self.variances > edge).sum())
        chosen = min(max(self.n_real, 1), pca.Tuning.most_K)
        self.K = chosen if self.options.K == "auto" else self.options.K

    def _check_size(self) -> None:
        n_pools, K = self.pools.n_samples, self.options.K
        if K != "auto" and n_pools <= K:
            raise InputError(f"with {n_pools} pools K can be at most {n_pools - 1}")
        if len(self._used) <= (least := multivariate_t.Tuning.least_snps * (n_pools - 1)):
            raise InputError(
                f"{n_pools} pools need more than {least} common SNPs to estimate the drift "
                f"between them, and there are {len(self._used)}"
            )

    def _arcsines(self, pools: SnpData, rows: Rows) -> Arcsines:
        assert isinstance(pools, Pools)
        frequency, size, _ = (np.ascontiguousarray(part.T) for part in pools.estimates(rows))
        return Arcsines.of(frequency, size, self.pools.copies, 1 / self.pools.chromosomes)

    def _contrasted(self, arcsines: Arcsines, contrasts: Matrix) -> Matrix:
        return self._equaliser.contrasted(arcsines, contrasts).astype(float)

    @property
    def _centres(self) -> Matrix:
        """(pools, K) departures from the mean, for a loading of 1."""
        return (self.contrasts[: self.K] / self.sizes).T

    @property
    def factors(self) -> Matrix:
        """A pool that was set aside stands at the origin."""
        factors, centres = np.zeros((self.fitted.all_samples.n_samples, self.K)), self._centres
        factors[self.fitted.kept] = (centres - centres.mean(axis=0)) / centres.std(axis=0)
        return factors

    @property
    def estimates(self) -> dict[str, Any]:
        shares = self.variances[: self.K] / self.variances.sum()
        return {"K": self.K, "snps_fitted": len(self._used), "variance_explained": shares.tolist()}

    @cached_property
    def ld_distance(self) -> int:
        def among(chunk: Chunk, snps: Mask) -> int:
            distances = mahalanobis2(self._standardised(chunk)[:, snps])
            return pooled_ld_distance(chunk.data, chunk.data.tested[snps], distances)

        if (found := among(self.fit_chunk, self.null_snps)) or len(self.genome.neighbours) == 0:
            return found
        close = self.genome.chunk(self.genome.neighbours, self.fitted.kept)
        chunk = self.project(close, self.genome.workers)
        return among(chunk, chunk.has_enough_calls)

    @property
    def fold_distance(self) -> int:
        return self.ld_distance if self.options.thinning else 0

    def project(self, data: SnpData, workers: Workers) -> Chunk:
        return Chunk(data, minor_frequencies(data), np.ones(len(data.tested), bool))

    def spaces(self, *, use_labels: bool) -> dict[SpaceName, Space]:
        """Each pool is a group, so the second space is that of all the components."""
        spaces: dict[SpaceName, Space] = {"components": self._space(self.K, use_labels)}
        if self.K < len(self.contrasts) <= len(self._used) / components.Tuning.snps_per_factor:
            spaces["groups"] = self._space(len(self.contrasts), use_labels)
        return spaces

    def _space(self, d: int, use_labels: bool) -> Space:
        """A sweep may move one pool, a pool with its neighbours, a clade, or a population."""
        alone, centres = self.contrasts[:d].T, self._centres
        with_neighbours = centres @ centres.T @ alone
        with_neighbours *= np.abs(alone).max() / np.abs(with_neighbours).max()
        clades = clade_sums(centres * np.sqrt(self.variances[: self.K]), alone, self.K)
        codes, names = pd.factorize(self.pools.samples["population"])
        if use_labels and 1 < len(names) < len(codes):
            clades = np.vstack([clades, np.eye(len(names))[codes].T @ alone])
        local, maf = np.vstack([with_neighbours, alone]), self.fit_chunk.maf[self._used]
        return Space(self._neutral[:d], maf, local, clades, self._most_df())

    def _most_df(self) -> float:
        """Unseen differences in depth make tails that the bulk of the SNPs does not show.

        A t is a normal whose variance has the squared coefficient of variation 2 / (df - 4).
        """
        if self.pools.measure != "frequencies":
            return np.inf
        variance = np.median(self.variances) / self.sizes.mean()
        share_of_reads = min(1 / (Tuning.feared_depth * variance), 1)
        return float(4 + 2 / (Tuning.feared_variation * share_of_reads) ** 2)

    def _loadings(self, chunk: Chunk, space: SpaceName) -> Matrix:
        if space == "components":
            return self.loadings(chunk, "groups")[: self.K]
        rows, step = chunk.data.tested, max(_BLOCK_VALUES // self.pools.n_samples, 256)
        loadings = np.empty((len(self.contrasts), len(rows)))
        for first in range(0, len(rows), step):
            arcsines = self._arcsines(chunk.data, rows[first : first + step])
            loadings[:, first : first + step] = self._equaliser.contrasted(arcsines, self.contrasts)
        return loadings

    def _standardised(self, chunk: Chunk) -> Matrix:
        return self.loadings(chunk, "groups") / np.sqrt(self.variances)[:, None]

    def linked(
        self, chunk: Chunk, snps: Index, together: list[Index]
    ) -> tuple[Index, sparse.csr_array]:
        no_pairs, loadings = sparse.csr_array((0, 0)), self._standardised(chunk)[: self.K, snps]
        if self.genome.is_by_order and self.ld_distance:
            run = runs(chunk.data, snps, max(self.ld_distance, Tuning.least_records), together)
            return split_by_direction(run, loadings, Tuning.same_direction), no_pairs
        run = runs(chunk.data, snps, self.ld_distance, together)
        return split_by_direction(run, loadings), no_pairs

    def two_samples(self, *, use_labels: bool) -> Index | None:
        codes, names = pd.factorize(self.pools.samples["population" if use_labels else "id"])
        return codes if len(names) == _TWO and codes.min() == 0 else None

    def frequencies(self, chunk: Chunk, snp: int) -> Frequencies:
        pools = chunk.data
        assert isinstance(pools, Pools)
        frequency, size, _ = (
            part[0].astype(float) for part in pools.estimates(pools.tested[[snp]])
        )
        overall = float(np.average(frequency, weights=size))
        # Two more alleles at the overall frequency keep a shallow pool from leading by chance.
        level = (frequency * size + 2 * overall) / (size + 2)
        level[size == 0] = np.median(level[size > 0])
        names, is_minor = pools.samples["id"].tolist(), overall <= 1 - overall
        return Frequencies(frequency, size, np.arange(len(size)), names, level, is_minor)

    def warnings(self, *, groups_used: int) -> Iterator[str]:
        if self.pools.measure == "frequencies":
            yield (
                "Bare frequencies hide their depths, and a SNP with few reads can pass for an "
                "outlier. Heavy tails were assumed, but the q-values are rough. Give read counts "
                "if you can."
            )
        if self.n_real == 0:
            yield (
                "The pools differ by no more than sampling explains, at the pool sizes given. "
                "Outliers then stand out from sampling noise alone, as the faults of sequencing do."
            )

    def steps(self, *, groups_used: int) -> list[str]:
        has_choice = len(self.contrasts) > 1
        return [
            self._ld_step("The scan learned from thinned SNPs"),
            self._structure_step(
                "chosen from the data" if has_choice else "all that two pools have"
            ),
            f"Scan: on the frequencies of the pools, allowing for {_NOISE[self.pools.measure]}.",
        ]
