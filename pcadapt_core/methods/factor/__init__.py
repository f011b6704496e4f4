"""The Bayesian factor model of Duforet-Frebourg, Bazin & Blum (2014)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, Self

from pcadapt_core.common.kinds import Choice, Number, Switch, Whole
from pcadapt_core.common.options import option
from pcadapt_core.methods.description import Method, Scoring
from pcadapt_core.methods.options import StructureOptions

_BURNIN = 200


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


def _scoring() -> Scoring:
    from pcadapt_core.methods.factor.scoring import fit

    return fit


METHOD = Method(
    title="Factor model",
    options=FactorOptions,
    scoring=_scoring,
    columns=("log10_bf", "posterior", "factor", "qvalue"),
    score_label="$log_{10}$ Bayes factor",
    sentence="the Bayesian factor model of Duforet-Frebourg et al. (2014), with K = {K} factors, "
    "a Potts parameter of {beta:g} and {chains} chain(s) of {steps} steps, the first {burnin} "
    "discarded",
    references=(
        "Duforet-Frebourg N, Bazin E, Blum MGB (2014) Mol Biol Evol 31:2483. "
        "doi:10.1093/molbev/msu182",
    ),
)
