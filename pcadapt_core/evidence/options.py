"""The options of the Bayesian methods. It loads no numerical library."""

import shutil
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, Self

from pcadapt_core.common.kinds import Choice, File, Number, Switch, Whole
from pcadapt_core.common.messages import InputError
from pcadapt_core.common.options import option
from pcadapt_core.model.options import ScanOptions, StructureOptions

_BURNIN = 200
_BAYESCANS = ("bayescan", "bayescan_2.1", "BayeScan2.1_linux64bits", "bayescan2")
_HOW_TO_GET = (
    "Install it with `conda install -c bioconda bayescan`, or build github.com/mfoll/BayeScan "
    "(add -std=c++11 to the g++ lines of its Makefile), and put it on PATH or name it with "
    "--bayescan-path. --method fmodel needs no program."
)


@dataclass(frozen=True, kw_only=True)
class FactorOptions(StructureOptions):
    """The defaults are the paper's."""

    steps: int = option(400, Whole(1), "steps per chain")
    burnin: int = option(
        _BURNIN, Whole(0), f"steps that are discarded; half, if there are {_BURNIN} or fewer"
    )
    beta: float = option(1.0, Number(0, 10, "B"), "Potts parameter: how much outliers cluster")
    scale: bool = option(False, Switch(), "scale each SNP to unit variance, as well as centring it")
    chains: int = option(1, Whole(1), "independent chains, which are pooled")
    bayes_factor: Literal["posterior", "paper"] = option(
        "posterior", Choice("posterior", "paper"), "'paper' is the supplement's approximation"
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        self.require("burnin", self.burnin < self.steps, f"less than steps ({self.steps})")

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> Self:
        steps = Whole(1).plain(given.get("steps"))
        if "burnin" not in given and Whole(1, _BURNIN).accepts(steps):
            given = {**given, "burnin": steps // 2}
        return super().checked(given)

    def remarks(self) -> Iterator[str]:
        yield from super().remarks()
        if self.scale:
            yield "Genotypes were scaled to unit variance."


@dataclass(frozen=True, kw_only=True)
class FModelOptions(ScanOptions):
    """The default is BayeScan's."""

    prior_odds: float = option(10.0, Number(1e-3, 1e9, "ODDS"), "prior odds of neutrality")


@dataclass(frozen=True, kw_only=True)
class BayeScanOptions(FModelOptions):
    """The defaults are the program's own."""

    bayescan_path: str | None = option(None, File(), "the program (default: found on PATH)")
    bayescan_pilots: int = option(20, Whole(1), "BayeScan's -nbp")
    bayescan_pilot_length: int = option(5000, Whole(1), "its -pilot")
    bayescan_burnin: int = option(50_000, Whole(0), "its -burn")
    bayescan_samples: int = option(5000, Whole(1), "its -n")
    bayescan_thinning: int = option(10, Whole(1), "its -thin")


def find_bayescan(path: str | None) -> Path:
    for name in _BAYESCANS if path is None else [path]:
        if found := shutil.which(name):
            return Path(found).absolute()
    where = "on PATH" if path is None else f"as a program at {path}"
    raise InputError(f"BayeScan was not found {where}. {_HOW_TO_GET}")
