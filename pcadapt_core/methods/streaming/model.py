"""What a method that streams keeps of its fit, to score any other SNP by."""

from abc import ABC, abstractmethod

from pcadapt_core._native.workers import Workers
from pcadapt_core.data.interface import Rows, SnpData
from pcadapt_core.methods.fit import BlockScores, Fit
from pcadapt_core.methods.streaming.scores import GenomeScores


class Model(ABC):
    """It can be pickled, so that other processes can score with it."""

    @property
    @abstractmethod
    def width(self) -> int:
        """The largest number of values that one array of `score` has for each SNP."""

    @property
    def kept(self) -> Rows | None:
        """The individuals that shaped the fit, unless all did."""
        return None

    @abstractmethod
    def score(self, block: SnpData) -> BlockScores:
        """Score the tested SNPs of an `excerpt`, which has only the `kept` individuals."""

    @abstractmethod
    def conclude(self, data: SnpData, scores: GenomeScores, workers: Workers) -> Fit:
        """Return all but the columns. It may amend the `scores`."""
