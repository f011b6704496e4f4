"""The drift-stabilised scan."""

from pcadapt_core.methods.description import Method, Scoring
from pcadapt_core.methods.mahalanobis import LUU_2017
from pcadapt_core.methods.options import StructureOptions


def _scoring() -> Scoring:
    from pcadapt_core.methods.stabilized.scoring import fit

    return fit


METHOD = Method(
    title="Stabilised",
    options=StructureOptions,
    scoring=_scoring,
    columns=("neg_log10_p", "qvalue", "factor"),
    score_label="$-log_{10}$ p",
    sentence="its drift-stabilised scan, which extends that of Luu et al. (2017) by testing allele "
    "frequencies fitted on K = {K} principal components on the arcsine square-root scale",
    references=(LUU_2017,),
)
