"""The program BayeScan."""

from dataclasses import dataclass

from pcadapt_core.common.kinds import File, Whole
from pcadapt_core.common.options import option
from pcadapt_core.methods.description import Method, Scoring, Variant
from pcadapt_core.methods.fmodel import FOLL_2008, FOR_POOLS, FModelOptions

_SENTENCE = "BayeScan (Foll and Gaggiotti 2008), at prior odds of {prior_odds:g}"


@dataclass(frozen=True, kw_only=True)
class BayeScanOptions(FModelOptions):
    """The defaults are the program's own."""

    bayescan_path: str | None = option(None, File(), "the program (default: found on PATH)")
    bayescan_pilots: int = option(20, Whole(1), "BayeScan's -nbp")
    bayescan_pilot_length: int = option(5000, Whole(1), "its -pilot")
    bayescan_burnin: int = option(50_000, Whole(0), "its -burn")
    bayescan_samples: int = option(5000, Whole(1), "its -n")
    bayescan_thinning: int = option(10, Whole(1), "its -thin")


def _scoring() -> Scoring:
    from pcadapt_core.methods.bayescan.scoring import fit

    return fit


METHOD = Method(
    title="BayeScan (the program)",
    options=BayeScanOptions,
    scoring=_scoring,
    columns=("log10_bf", "posterior", "qvalue", "alpha", "fst"),
    score_label="$log_{10}$ Bayes factor",
    sentence=_SENTENCE,
    references=(FOLL_2008,),
    needs_populations=True,
    needs_calls=True,
    variants={"pools": Variant(sentence=_SENTENCE + FOR_POOLS)},
)
