"""What a method that streams keeps of its fit, to score any other SNP by."""

from abc import ABC, abstractmethod
from dataclasses import replace

from pcadapt_core._native.workers import Workers
from pcadapt_core.data.interface import Rows, SnpData
from pcadapt_core.methods.fit import BlockScores, Fit
from pcadapt_core.methods.options import StreamOptions
from pcadapt_core.methods.streaming.scores import GenomeScores

_ENOUGH = 20_000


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


def with_sample_told(fit: Fit, size: int, scores: GenomeScores, options: StreamOptions) -> Fit:
    """Tell the user that a sample of this `size` was fitted."""
    step = (
        f"Sample: {size:,} SNPs, spread evenly, stood for the genome in the fit; all "
        f"{scores.n_tests:,} were scored. --fit-snps sets their number."
    )
    steps = [step, *fit.estimates.get("steps_taken", [])]
    warnings = list(fit.warnings)
    if options.fit_snps < _ENOUGH:
        warnings.append(
            f"With --fit-snps below {_ENOUGH:,}, the outliers can depend much on which SNPs were "
            "sampled. Raise it, unless this is a trial."
        )
    estimates = fit.estimates | {"steps_taken": steps, "streamed": True}
    return replace(fit, estimates=estimates, warnings=warnings)
