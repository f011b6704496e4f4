"""The scan that learns where the outliers lie."""

from dataclasses import dataclass

from pcadapt_core.common.kinds import Switch
from pcadapt_core.common.options import option
from pcadapt_core.methods.description import Method, Modelling, Scoring
from pcadapt_core.methods.mahalanobis import LUU_2017
from pcadapt_core.methods.options import StreamOptions, StructureOptions

SENTENCE = (
    "a likelihood-ratio test of each SNP's loadings on K = {K} principal components (Luu et al. "
    "2017). Neutral SNPs were modelled by a multivariate t distribution, and selected SNPs by a "
    "mixture, after Urbut et al. (2019), that was learned by cross-validation"
)
REFERENCES = (LUU_2017, "Urbut SM, Wang G, Carbonetto P, Stephens M (2019) Nat Genet 51:187.")
LABELS_HELP = "do not use populations or coordinates to gain power"


@dataclass(frozen=True, kw_only=True)
class LearnedOptions(StructureOptions, StreamOptions):
    labels: bool = option(True, Switch(), LABELS_HELP)


def _scoring() -> Scoring:
    from pcadapt_core.methods.learned.scoring import fit

    return fit


def _modelling() -> Modelling:
    from pcadapt_core.methods.learned.scoring import model

    return model


METHOD = Method(
    title="Learned",
    options=LearnedOptions,
    scoring=_scoring,
    modelling=_modelling,
    columns=("neg_log10_p", "qvalue", "factor"),
    score_label="$-log_{10}$ p",
    sentence=SENTENCE,
    references=REFERENCES,
)
