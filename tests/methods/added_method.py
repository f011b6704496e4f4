"""A whole method in one module: each SNP's heterozygosity, raised to a power."""

from dataclasses import dataclass

from pcadapt_core.common.kinds import Number
from pcadapt_core.common.options import option
from pcadapt_core.methods.description import Method
from pcadapt_core.methods.options import ScanOptions


@dataclass(frozen=True, kw_only=True)
class Options(ScanOptions):
    power: float = option(1.0, Number(0, 5), "the exponent")


def fit(data, options, progress):
    from pcadapt_core.methods.fit import Fit

    frequency = data.counts(data.tested).mean / data.ploidy
    return Fit({"diversity": (2 * frequency * (1 - frequency)) ** options.power})


METHOD = Method(
    title="Diversity",
    options=Options,
    scoring=lambda: fit,
    columns=("diversity",),
    score_label="Diversity",
    sentence="heterozygosity to the power {power:g}",
    references=("Nei M (1973) PNAS 70:3321.",),
)
