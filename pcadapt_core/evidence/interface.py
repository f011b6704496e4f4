"""What the driver asks of a test."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.arrays import Array, Index, Rows
from pcadapt_core.evidence.table import ScoreTable
from pcadapt_core.model.interface import Chunk, Model


@dataclass(frozen=True)
class Scores:
    """A value for each tested SNP of a chunk. One test of a scan gives its `factor`.

    A test with variables gives a signed (SNPs, variables) `z`, for the counted allele.
    """

    neg_log10_p: Array
    factor: Index | None = None
    z: Array | None = None


@dataclass(frozen=True)
class Peak:
    """A stretch of the genome that stands out.

    Attributes
    ----------
    lead, members
        The record that stands for it, among those that carry its signal.
    extent
        The places, as `Genome.places` gives them, at which its shoulders end.
    strength
        -log10 of the number of peaks as high that a neutral genome is expected to have.
    """

    lead: int
    members: Rows
    extent: tuple[int, int]
    strength: float


@dataclass(frozen=True)
class GenomeScan:
    """A value for each record or NaN, a line for the run's summary, and any peaks.

    The peaks may spend this `share` of the false discovery rate, and single SNPs have the rest.
    """

    neg_log10_p: NDArray[np.floating]
    step: str
    peaks: list[Peak] = field(default_factory=list)
    share: float = 0.0


class Scorer:
    """A test, whose null distribution is fitted on `model.fit_chunk`. It can be pickled.

    Attributes
    ----------
    width
        The most values that one of its arrays has for a SNP, which limits the size of a chunk.
    rare_weight
        Among the q-values, the weight of a SNP with a rare allele; a common one has 1.
    skipped
        Why the test cannot be made on these data, if it cannot.
    estimates, warnings, steps, limits
        For the result. The `limits` are told only if no region is called.
    """

    width = 1
    rare_weight = 1.0
    skipped: str | None = None

    def __init__(self, model: Model, options: Any, rng: np.random.Generator) -> None:
        self.model, self.options = model, options
        self.estimates: dict[str, Any] = {}
        self.warnings: list[str] = []
        self.steps: list[str] = []
        self.limits: list[str] = []


class SnpScorer(Scorer, ABC):
    """Tests each SNP by itself. Such tests together give the `score`, and so the regions.

    The `label` is what the regions call its evidence.
    """

    label = "snp"
    variables: Sequence[str] = ()

    @abstractmethod
    def score(self, chunk: Chunk) -> Scores:
        """A SNP's score must not depend on the others in its chunk."""

    def tables(self, chunk: Chunk, tables: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
        """Return any new or changed tables of `find`. The chunk holds their lead SNPs."""
        return {}


class GenomeScorer(Scorer, ABC):
    """Tests along the genome, once every SNP has its score, and its `n_measures` bytes."""

    n_measures = 0

    def measure(self, chunk: Chunk) -> NDArray[np.uint8]:
        """Return (SNPs, `n_measures`) values, each of which depends on its own SNP alone."""
        raise NotImplementedError

    @abstractmethod
    def scan(self, table: ScoreTable, measures: NDArray[np.uint8]) -> GenomeScan:
        """`measures` has a row for each record."""


def leading_factor(whitened: Array) -> Index:
    """Return the factor, from 1, on which each column of (K, SNPs) loadings is largest."""
    return np.abs(whitened).argmax(axis=0) + 1
