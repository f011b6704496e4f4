"""BayeScan's model, built in."""

from dataclasses import dataclass

from pcadapt_core.common.kinds import Number
from pcadapt_core.common.options import option
from pcadapt_core.methods.description import Method, Scoring, Variant
from pcadapt_core.methods.options import ScanOptions

FOLL_2008 = "Foll M, Gaggiotti O (2008) Genetics 180:977."
FOR_POOLS = ", with each pool counted as the number of independent alleles that it is worth"
_SENTENCE = (
    "the F-model of Foll and Gaggiotti (2008), by quadrature, at prior odds of {prior_odds:g}"
)


@dataclass(frozen=True, kw_only=True)
class FModelOptions(ScanOptions):
    """The default is BayeScan's."""

    prior_odds: float = option(10.0, Number(1e-3, 1e9, "ODDS"), "prior odds of neutrality")


def _scoring() -> Scoring:
    from pcadapt_core.methods.fmodel.scoring import fit

    return fit


METHOD = Method(
    title="F-model (built in, by quadrature)",
    options=FModelOptions,
    scoring=_scoring,
    columns=("log10_bf", "posterior", "qvalue", "alpha", "fst"),
    score_label="$log_{10}$ Bayes factor",
    sentence=_SENTENCE,
    references=(FOLL_2008,),
    needs_populations=True,
    needs_calls=True,
    variants={"pools": Variant(sentence=_SENTENCE + FOR_POOLS)},
)
