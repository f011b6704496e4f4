"""What the driver asks of a test."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Array, Index
from pcadapt_core.evidence.table import ScoreTable
from pcadapt_core.model.interface import Chunk, Model


@dataclass(frozen=True)
class Scores:
    """A value for each tested SNP of a chunk. One test of a scan gives its `factor`."""

    neg_log10_p: Array
    factor: Index | None = None


class Scorer:
    """A test, whose null distribution is fitted on `model.fit_chunk`. It can be pickled.

    Attributes
    ----------
    width
        The most values that one of its arrays has for a SNP, which limits the size of a chunk.
    rare_weight
        Among the q-values, the weight of a SNP with a rare allele; a common one has 1.
    estimates, warnings
        For the result.
    """

    width = 1
    rare_weight = 1.0

    def __init__(self, model: Model, options: Any, rng: np.random.Generator) -> None:
        self.model, self.options = model, options
        self.estimates: dict[str, Any] = {}
        self.warnings: list[str] = []


class SnpScorer(Scorer, ABC):
    """Tests each SNP by itself. Such tests together give the `score`, and so the regions."""

    @abstractmethod
    def score(self, chunk: Chunk) -> Scores:
        """A SNP's score must not depend on the others in its chunk."""


class GenomeScorer(Scorer, ABC):
    """Tests along the genome, once every SNP has its score."""

    @abstractmethod
    def scan(self, table: ScoreTable) -> NDArray[np.floating]:
        """Return -log10 p for each record, or NaN. `model.genome.data` has their places."""


def leading_factor(whitened: Array) -> Index:
    """Return the factor, from 1, on which each column of (K, SNPs) loadings is largest."""
    return np.abs(whitened).argmax(axis=0) + 1
