"""F_ST per SNP."""

from pcadapt_core.methods.description import Method, Scoring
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
)
