"""F_ST per SNP."""

from pcadapt_core.methods.description import Method, Scoring, Variant
from pcadapt_core.methods.options import ScanOptions


def _scoring() -> Scoring:
    from pcadapt_core.methods.fst.scoring import fit

    return fit


METHOD = Method(
    title="$F_{ST}$",
    options=ScanOptions,
    scoring=_scoring,
    columns=("fst",),
    score_label="$F_{ST}$",
    sentence="the FST estimator of Weir and Cockerham (1984)",
    references=("Weir BS, Cockerham CC (1984) Evolution 38:1358.",),
    needs_populations=True,
    variants={
        "pools": Variant(
            sentence="the FST estimator for pools of Hivert et al. (2018)",
            references=(
                "Hivert V, Leblois R, Petit EJ, Gautier M, Vitalis R (2018) Genetics 210:315.",
            ),
        )
    },
)
