"""The table of methods. It loads no numerical library, so that the command's help comes at once."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pcadapt_core.checks import CHECKS
from pcadapt_core.common.messages import InputError, near_miss
from pcadapt_core.common.options import joined
from pcadapt_core.common.registry import Late, Registry
from pcadapt_core.evidence import EVIDENCE, LUU_2017, Evidence, Wording, outlier
from pcadapt_core.evidence.options import BayeScanOptions, FactorOptions, FModelOptions
from pcadapt_core.model.options import (
    ComponentOptions,
    FindOptions,
    MahalanobisOptions,
    ScanOptions,
)

DEFAULT_METHOD = "factor"
_SPELLINGS = {"stabilised": "stabilized", "learnt": "learned"}
_COMMON_COLUMNS = ("record", "chrom", "pos", "id", "status", "score")
_HIVERT_2018 = "Hivert V, Leblois R, Petit EJ, Gautier M, Vitalis R (2018) Genetics 210:315."
_OF_TESTS = ("neg_log10_p", "qvalue", "factor")


@dataclass(frozen=True, kw_only=True)
class Method:
    """Options, evidence and checks; or else one function that gives columns of its own.

    Attributes
    ----------
    title, score_label
        Its name in a figure's legend, and that of the axis of its `score`.
    own_options
        Those of its evidence are added to them.
    columns
        What it adds to `snps.tsv`. The first is also the `score`.
    kinds
        The kinds of data that it takes.
    fit, wording
        Without evidence: `fit(data, options, progress)` gives a `Fit` of all SNPs at once.
    """

    title: str
    own_options: type[ScanOptions]
    evidence: Mapping[str, Evidence] = field(default_factory=dict)
    checks: Registry[Any] = field(default_factory=lambda: Registry("CHECK", {}))
    fit: Late | None = None
    wording: Wording | None = None
    columns: tuple[str, ...] = _OF_TESTS
    score_label: str = "$-log_{10}$ p"
    kinds: tuple[str, ...] = ("hard calls", "dosages")
    needs_populations: bool = False

    def __post_init__(self) -> None:
        if taken := [name for name in self.columns if name in _COMMON_COLUMNS]:
            raise TypeError(f"{self.title} names a column {taken[0]}, which every result has")

    @property
    def options(self) -> type[ScanOptions]:
        parts: list[Any] = [self.own_options, *(one.options for one in self.evidence.values())]
        return joined(*parts)

    @property
    def modules(self) -> list[str]:
        """The code that it runs, and that the driver knows only by name."""
        code = [self.fit] if self.fit else [one.scorer for one in self.evidence.values()]
        return [*(late.module for late in code), *self.checks.modules.values()]

    @property
    def has_qvalues(self) -> bool:
        return "qvalue" in self.columns

    def takes(self, option: str) -> bool:
        return option in self.options.described()


def _of_the_f_model(title: str, options: type[ScanOptions], module: str, sentence: str) -> Method:
    sentence += ", at prior odds of {prior_odds:g}"
    pools = ", with each pool counted as the number of independent alleles that it is worth"
    references = ("Foll M, Gaggiotti O (2008) Genetics 180:977.",)
    return Method(
        title=title,
        own_options=options,
        fit=Late(module, "fit"),
        wording=Wording(sentence, references, {"pools": Wording(sentence + pools, references)}),
        columns=("log10_bf", "posterior", "qvalue", "alpha", "fst"),
        score_label="$log_{10}$ Bayes factor",
        kinds=("hard calls", "pools"),
        needs_populations=True,
    )


_STABILIZED = Evidence(
    scorer=Late("pcadapt_core.evidence.stabilized", "StabilizedScorer"),
    wording=Wording(
        "its drift-stabilised scan, which extends that of Luu et al. (2017) by testing allele "
        "frequencies fitted on K = {K} principal components on the arcsine square-root scale",
        (LUU_2017,),
    ),
)
_MAHALANOBIS = Evidence(
    scorer=Late("pcadapt_core.evidence.mahalanobis", "MahalanobisScorer"),
    wording=Wording(
        "the robust Mahalanobis distance of Luu et al. (2017) on K = {K} principal components",
        (LUU_2017,),
    ),
)
METHODS = {
    "factor": Method(
        title="Factor model",
        own_options=FactorOptions,
        fit=Late("pcadapt_core.evidence.factor.scoring", "fit"),
        wording=Wording(
            "the Bayesian factor model of Duforet-Frebourg et al. (2014), with K = {K} factors, "
            "a Potts parameter of {beta:g} and {chains} chain(s) of {steps} steps, the first "
            "{burnin} discarded",
            (
                "Duforet-Frebourg N, Bazin E, Blum MGB (2014) Mol Biol Evol 31:2483. "
                "doi:10.1093/molbev/msu182",
            ),
        ),
        columns=("log10_bf", "posterior", "factor", "qvalue"),
        score_label="$log_{10}$ Bayes factor",
    ),
    "stabilized": Method(
        title="Stabilised", own_options=ComponentOptions, evidence={"stabilized": _STABILIZED}
    ),
    "mahalanobis": Method(
        title="Mahalanobis", own_options=MahalanobisOptions, evidence={"mahalanobis": _MAHALANOBIS}
    ),
    "fst": Method(
        title="$F_{ST}$",
        own_options=ScanOptions,
        fit=Late("pcadapt_core.evidence.fst", "fit"),
        wording=Wording(
            "the FST estimator of Weir and Cockerham (1984)",
            ("Weir BS, Cockerham CC (1984) Evolution 38:1358.",),
            {
                "pools": Wording(
                    "the FST estimator for pools of Hivert et al. (2018)",
                    (_HIVERT_2018,),
                )
            },
        ),
        columns=("fst",),
        score_label="$F_{ST}$",
        kinds=("hard calls", "dosages", "pools"),
        needs_populations=True,
    ),
    "fmodel": _of_the_f_model(
        "F-model (built in, by quadrature)",
        FModelOptions,
        "pcadapt_core.evidence.fmodel",
        "the F-model of Foll and Gaggiotti (2008), by quadrature",
    ),
    "bayescan": _of_the_f_model(
        "BayeScan (the program)",
        BayeScanOptions,
        "pcadapt_core.evidence.bayescan",
        "BayeScan (Foll and Gaggiotti 2008)",
    ),
    "learned": Method(
        title="Learned", own_options=ComponentOptions, evidence={"outlier": outlier.EVIDENCE}
    ),
    "find": Method(
        title="find",
        own_options=FindOptions,
        evidence=EVIDENCE,
        checks=CHECKS,
        columns=(*_OF_TESTS, "region", "flags"),
        kinds=("hard calls", "dosages", "likelihoods", "pools"),
    ),
}


def usual_spelling(method: str) -> str:
    return _SPELLINGS.get(method, method)


def resolve_options(method: str, given: Mapping[str, Any]) -> ScanOptions:
    """Check the options given for `method`, and fill in its defaults."""
    if method not in METHODS:
        hint = near_miss(method, METHODS)
        raise InputError(f"unknown method {method!r}{hint}; choose from {', '.join(METHODS)}")
    accepted = METHODS[method].options.described()
    for name in given:
        if name not in accepted:
            hint = near_miss(name, accepted)
            raise InputError(
                f"the option {name} does not apply to the method {method}{hint}, "
                f"which takes {', '.join(accepted)}"
            )
    return METHODS[method].options.checked(given)
