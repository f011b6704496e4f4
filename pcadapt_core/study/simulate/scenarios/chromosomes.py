"""From a scenario's demes and its settings to the design of a simulation of whole chromosomes."""

from dataclasses import replace

from pcadapt_core.common.kinds import Choice, Number, Whole
from pcadapt_core.study.simulate.model import Adaptation, Design, Genome
from pcadapt_core.study.simulate.scenarios.demes import Demes, unlinked_design
from pcadapt_core.study.simulate.settings import (
    POPULATIONS,
    UNLINKED,
    Setting,
    Settings,
    named,
    require,
)

_MB = 1_000_000
_POSITIVE = Number(0, above=True)

LINKED = (
    *POPULATIONS,
    *named("snps", "founder_min_maf", "time_scale", "generations", "selected", "kept", "selfing"),
    *named("sample_ratios", "missing", "paper_K"),
    Setting("chromosomes", 10, Whole(1), "neutral"),
    Setting("chromosome_mb", 80, Number(0.1), "neutral"),
    Setting("cm_per_mb", 1, _POSITIVE, "neutral"),
    Setting("cold_share", 0.1, Number(0, 0.9), "neutral"),
    Setting("adaptation", "soft", Choice("hard", "soft", "polygenic"), "forward"),
    Setting("optimum", 5, Number(0, 20), "forward"),
    Setting("inversion_mb", 0, Number(0), "forward"),
    # A sweep leaves exp(-r ln(4 Ne h s) / (h s)) of its haplotype at r Morgans: for h s = 0.1 and
    # Ne = 1,000, a fifth at 2.5 cM and a twentieth at twice that.
    Setting("near", 2.5, _POSITIVE, "scan"),
)
"""What every scenario of linked SNPs takes."""


def linked_design(demes: Demes, settings: Settings) -> Design:
    length, inversion = settings["chromosome_mb"], settings["inversion_mb"]
    require(inversion <= length / 2, "inversion_mb", "is more than half a chromosome")
    require(not inversion or settings["chromosomes"] > 1, "chromosomes", "leaves none uninverted")
    # Every founder has chromosomes of its own.
    settings = {s.name: s.default for s in UNLINKED} | settings | {"haplotypes": 2 * settings["Ne"]}
    if settings["adaptation"] == "polygenic":
        # One trait, whose optimum moves where the first set of sweeps would be favoured.
        demes = replace(demes, selection=demes.selection[:1])
        settings["s"] = settings["optimum"]
    genome = Genome(
        chromosomes=settings["chromosomes"],
        length=round(_MB * length),
        cm_per_mb=settings["cm_per_mb"],
        cold_share=settings["cold_share"],
    )
    adaptation = Adaptation(kind=settings["adaptation"], inversion=round(_MB * inversion))
    return replace(unlinked_design(demes, settings), genome=genome, adaptation=adaptation)
