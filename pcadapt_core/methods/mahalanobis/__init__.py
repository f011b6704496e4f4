"""The statistic of Luu, Bazin & Blum (2017), which the R package pcadapt computes."""

from dataclasses import dataclass

from pcadapt_core.methods.description import Method, Modelling, Scoring
from pcadapt_core.methods.options import StreamOptions, StructureOptions, min_maf_option

LUU_2017 = "Luu K, Bazin E, Blum MGB (2017) Mol Ecol Resour 17:67. doi:10.1111/1755-0998.12592"


@dataclass(frozen=True, kw_only=True)
class MahalanobisOptions(StructureOptions, StreamOptions):
    """The default is R's."""

    min_maf: float = min_maf_option(0.05)


def _scoring() -> Scoring:
    from pcadapt_core.methods.mahalanobis.scoring import fit

    return fit


def _modelling() -> Modelling:
    from pcadapt_core.methods.mahalanobis.scoring import model

    return model


METHOD = Method(
    title="Mahalanobis",
    options=MahalanobisOptions,
    scoring=_scoring,
    modelling=_modelling,
    columns=("neg_log10_p", "qvalue", "factor"),
    score_label="$-log_{10}$ p",
    sentence="the robust Mahalanobis distance of Luu et al. (2017) on K = {K} principal components",
    references=(LUU_2017,),
)
