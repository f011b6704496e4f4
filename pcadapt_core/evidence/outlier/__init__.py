"""The test of `find` and `learned`: does a SNP differ between places more than drift allows?

`scorer` has its steps, `mixture` the likelihood ratio, and `folds` the cross-validation.
"""

from dataclasses import dataclass

from pcadapt_core.common.kinds import Switch
from pcadapt_core.common.options import OptionSet, option
from pcadapt_core.common.registry import Late
from pcadapt_core.evidence import LUU_2017, Evidence, Wording

_URBUT_2019 = "Urbut SM, Wang G, Carbonetto P, Stephens M (2019) Nat Genet 51:187."
_SENTENCE = (
    "a likelihood-ratio test of each SNP's loadings on K = {K} principal components (Luu et al. "
    "2017). Neutral SNPs were modelled by a multivariate t distribution, and selected SNPs by a "
    "mixture, after Urbut et al. (2019), that was learned by cross-validation"
)
_FOR_LIKELIHOODS = (
    f"{_SENTENCE}. The frequencies were fitted to the genotype likelihoods, and each SNP was "
    "whitened by its own uncertainty"
)
_FOR_POOLS = (
    "a likelihood-ratio test of each SNP's allele frequencies, whitened by the drift between the "
    "pools and by its own sampling noise. Neutral SNPs were modelled by a multivariate t "
    "distribution, and selected SNPs by a mixture, after Urbut et al. (2019), that was learned by "
    "cross-validation"
)


@dataclass(frozen=True, kw_only=True)
class OutlierOptions(OptionSet):
    labels: bool = option(True, Switch(), "do not use populations or coordinates to gain power")


EVIDENCE = Evidence(
    scorer=Late(f"{__name__}.scorer", "OutlierScorer"),
    options=OutlierOptions,
    wording=Wording(
        _SENTENCE,
        (LUU_2017, _URBUT_2019),
        by_kind={
            "likelihoods": Wording(_FOR_LIKELIHOODS, (LUU_2017, _URBUT_2019)),
            "pools": Wording(_FOR_POOLS, (_URBUT_2019,)),
        },
    ),
)
