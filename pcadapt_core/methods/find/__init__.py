"""`find`: the learned scan, with the steps that a careful analyst takes before and after it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from pcadapt_core.common.kinds import Number, Switch
from pcadapt_core.common.options import option
from pcadapt_core.methods import learned, pooled
from pcadapt_core.methods.description import Method, Modelling, Scoring, Variant
from pcadapt_core.methods.options import StreamOptions, k_option


@dataclass(frozen=True, kw_only=True)
class FindOptions(StreamOptions):
    """Each automatic step can be turned off."""

    K: int | Literal["auto"] = k_option()
    labels: bool = option(True, Switch(), learned.LABELS_HELP)
    sample_checks: bool = option(
        True, Switch(), "let duplicates, relatives, contaminated samples and outliers shape the fit"
    )
    thinning: bool = option(True, Switch(), "do not thin linked SNPs before fitting the factors")
    block_checks: bool = option(
        True, Switch(), "let blocks, sex-linked SNPs and organelles shape the fit"
    )
    artefact_checks: bool = option(
        True, Switch(), "do not look for paralogs, null alleles, strand flips and batches"
    )
    clumping: bool = option(True, Switch(), "make each outlier a region of its own")
    region_fdr: float = option(
        0.1, Number(0, 1, "Q", above=True), "regions have a smaller q-value; --fdr sets it too"
    )

    def remarks(self) -> Iterator[str]:
        if self.K == "auto":
            yield "K was chosen by a Tracy-Widom test of each component."
        yield from super().remarks()


def _scoring() -> Scoring:
    from pcadapt_core.methods.find.scoring import fit

    return fit


def _modelling() -> Modelling:
    from pcadapt_core.methods.find.streamed import model

    return model


METHOD = Method(
    title="find",
    options=FindOptions,
    scoring=_scoring,
    modelling=_modelling,
    columns=("neg_log10_p", "qvalue", "factor", "region", "flags"),
    score_label="$-log_{10}$ p",
    sentence=f"its command find, which makes {learned.SENTENCE}",
    references=learned.REFERENCES,
    variants={
        "pools": pooled.FIND,
        "likelihoods": Variant(
            sentence=f"its command find, which makes {learned.SENTENCE}. The frequencies were "
            "fitted to the genotype likelihoods, and each SNP was whitened by its own uncertainty"
        ),
    },
    checks_samples=True,
)
