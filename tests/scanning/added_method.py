"""A whole method in one module: each SNP's heterozygosity, raised to a power."""

from dataclasses import dataclass

from pcadapt_core.common.kinds import Number
from pcadapt_core.common.options import option
from pcadapt_core.common.registry import Late
from pcadapt_core.evidence import Wording
from pcadapt_core.evidence.fit import Fit
from pcadapt_core.model.options import ScanOptions
from pcadapt_core.scanning.methods import Method


@dataclass(frozen=True, kw_only=True)
class Options(ScanOptions):
    power: float = option(1.0, Number(0, 5), "the exponent")


def fit(data, options, progress):
    frequency = data.counts(data.tested).mean / data.ploidy
    return Fit({"diversity": (2 * frequency * (1 - frequency)) ** options.power})


METHOD = Method(
    title="Diversity",
    own_options=Options,
    fit=Late(__name__, "fit"),
    columns=("diversity",),
    score_label="Diversity",
    wording=Wording("heterozygosity to the power {power:g}", ("Nei M (1973) PNAS 70:3321.",)),
)
