"""The drift-stabilised scan."""

from dataclasses import dataclass

from pcadapt_core.methods.description import Method, Modelling, Scoring
from pcadapt_core.methods.mahalanobis import LUU_2017
from pcadapt_core.methods.options import StreamOptions, StructureOptions


@dataclass(frozen=True, kw_only=True)
class StabilizedOptions(StructureOptions, StreamOptions):
    """It has none of its own."""


def _scoring() -> Scoring:
    from pcadapt_core.methods.stabilized.scoring import fit

    return fit


def _modelling() -> Modelling:
    from pcadapt_core.methods.stabilized.scoring import model

    return model


METHOD = Method(
    title="Stabilised",
    options=StabilizedOptions,
    scoring=_scoring,
    modelling=_modelling,
    columns=("neg_log10_p", "qvalue", "factor"),
    score_label="$-log_{10}$ p",
    sentence="its drift-stabilised scan, which extends that of Luu et al. (2017) by testing allele "
    "frequencies fitted on K = {K} principal components on the arcsine square-root scale",
    references=(LUU_2017,),
)
