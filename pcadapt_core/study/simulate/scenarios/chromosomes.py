"""Scenarios with whole chromosomes: the paper's tree, and a small grid."""

from dataclasses import replace

from pcadapt_core.common.kinds import Choice, Number, Whole
from pcadapt_core.study.simulate.graphs import deme, graph
from pcadapt_core.study.simulate.model import Adaptation, Design, Genome
from pcadapt_core.study.simulate.scenarios.description import Scenario
from pcadapt_core.study.simulate.scenarios.divergence import tree
from pcadapt_core.study.simulate.scenarios.stepping_stone import GRID, grid
from pcadapt_core.study.simulate.scenarios.unlinked import Metapopulation, unlinked_design
from pcadapt_core.study.simulate.settings import (
    POPULATIONS,
    UNLINKED,
    Setting,
    Settings,
    T,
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
    Setting("shared_sweeps", 0, Whole(0), "forward"),
    Setting("deleterious", 0, Number(0, 10), "forward"),
    Setting("deleterious_s", 0.02, Number(0, 0.5, above=True), "forward"),
    Setting("array_snps", 0, Whole(0), "sample"),
    # A sweep leaves exp(-r ln(4 Ne h s) / (h s)) of its haplotype at r Morgans: for h s = 0.1 and
    # Ne = 1,000, a fifth at 2.5 cM and a twentieth at twice that.
    Setting("near", 2.5, _POSITIVE, "scan"),
)
"""What every scenario of linked SNPs takes."""
# The source is this many demes large: at the defaults it is the tree's, with the same linkage.
_SOURCE = 5


def linked_design(demes: Metapopulation, settings: Settings, whole_generations: int) -> Design:
    length, inversion = settings["chromosome_mb"], settings["inversion_mb"]
    require(inversion <= length / 2, "inversion_mb", "is more than half a chromosome")
    require(not inversion or settings["chromosomes"] > 1, "chromosomes", "leaves none uninverted")
    require(settings["array_snps"] < settings["snps"], "array_snps", "must be less than 'snps'")
    settings = {setting.name: setting.default for setting in UNLINKED} | settings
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
    adaptation = Adaptation(
        kind=settings["adaptation"],
        inversion=round(_MB * inversion),
        shared_sweeps=settings["shared_sweeps"],
        deleterious=settings["deleterious"],
        deleterious_s=settings["deleterious_s"],
    )
    design = unlinked_design(demes, settings)
    # Every founder has chromosomes of its own.
    founded = zip(demes.founders, design.evolution.sizes, strict=True)
    haplotypes = {demes.populations[population]: 2 * size for population, size in founded}
    ancestry = replace(design.ancestry, haplotypes=haplotypes, whole_generations=whole_generations)
    sampling = replace(design.sampling, array_snps=settings["array_snps"])
    return Design(ancestry, design.evolution, sampling, genome, adaptation)


def _until_split(settings: Settings) -> int:
    return int(settings["T"] * settings["time_scale"]) - 1


def _tree(settings: Settings) -> Design:
    return linked_design(tree(settings), settings, _until_split(settings))


LINKED_TREE = Scenario(
    settings=(T, *LINKED),
    design=_tree,
    defaults={"T": 100, "Ne": 1000, "s": 0.1, "snps": 54_000, "selected": 3, "kept": 50},
)


def _grid(settings: Settings) -> Design:
    """A small grid, settled T generations ago from one population.

    At equilibrium its chromosomes would take msprime far longer, and patterns among neighbours form
    within a few hundred generations.
    """
    demes, settled = grid(settings), settings["T"] * settings["time_scale"]
    Ne, (first, *others) = settings["Ne"], demes.names
    history = [deme(first, Ne, earlier=[(settled, _SOURCE * Ne)])]
    history += [deme(name, Ne, (settled, first)) for name in others]
    demes = replace(demes, history=graph(history, demes.migration))
    return linked_design(demes, settings, _until_split(settings))


LINKED_GRID = Scenario(
    settings=(T, *LINKED, *GRID),
    design=_grid,
    defaults={
        "T": 400,
        "Ne": 200,
        "migration": 0.01,  # 4 Ne m = 8, as in the paper.
        "s": 0.2,
        "side": 5,
        "peak": 17,
        "n_per_deme": 10,
        "kept": 20,
        "snps": 54_000,
        "selected": 12,
        "paper_K": 4,
    },
)
