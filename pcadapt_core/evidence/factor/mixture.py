"""The per-SNP part of the model: projections t, outlier indicators z and loadings V."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcadapt_core._native.random import seed_streams
from pcadapt_core._native.vector import LANES, aligned_zeros
from pcadapt_core._native.workers import Workers
from pcadapt_core.evidence.factor import kernels
from pcadapt_core.evidence.factor.layout import LINKED_AFTER, Layout
from pcadapt_core.evidence.factor.model import Evidence, LoadingLaw


class Mixture:
    """Holds the arrays that the kernels work on, and runs the kernels on all blocks."""

    def __init__(
        self, layout: Layout, K: int, beta: float, rng: np.random.Generator, workers: Workers
    ) -> None:
        self.layout, self.beta = layout, float(beta)
        self.t = aligned_zeros(K, layout.n_columns)
        self.V = aligned_zeros(K, layout.n_columns)
        self.z = aligned_zeros(layout.n_columns)
        self._workers, self._blocks = workers, layout.sites.shape[1]
        self._chain = kernels.StateChain(
            beta=self.beta,
            sites=layout.sites,
            streams=seed_streams(self._blocks, rng),
            z=self.z,
            pins=np.append(0, layout.sites[LINKED_AFTER, :, -1]).astype(np.float32) - 1,
            firsts=np.zeros(self._blocks * LANES + 1, np.float32),
        )
        self._per_block = np.empty(self._blocks)

    def log_evidence(self, evidence: Evidence) -> float:
        """Sum z out, but for the pinned sites, and return the log total up to a constant."""
        self._run(kernels.sum_out, self.t, evidence, self._chain, self._per_block)
        return sum(self._per_block.tolist())

    def draw_states(self, evidence: Evidence) -> None:
        for kernel in (kernels.draw_states, kernels.draw_pins):
            self._run(kernel, self.t, evidence, self._chain)

    def draw_loadings(self, law: LoadingLaw) -> NDArray[np.float64]:
        """Draw V; return each factor's sum of squared loadings over its own outliers."""
        inflated = np.empty((self._blocks, len(self.t)))
        self._run(kernels.draw_loadings, self.t, law, self._chain, self.V, inflated)
        return inflated.sum(axis=0)

    def add_conditionals(
        self,
        values: NDArray[np.float32],
        evidence: Evidence,
        labels: NDArray[np.intp],
        sums: NDArray[np.float32],
    ) -> None:
        self._run(kernels.add_conditionals, values, evidence, self._chain, labels, sums)

    def second_moments(self, values: NDArray[np.float32]) -> NDArray[np.float64]:
        parts = np.empty((self._blocks, len(values), len(values)))
        self._workers.run(kernels.second_moments, self._blocks, values.size, values, parts)
        return parts.sum(axis=0)

    def _run(self, kernel: Any, *args: Any) -> None:
        self._workers.run(kernel, self._blocks, 2 * self.t.size, *args)
