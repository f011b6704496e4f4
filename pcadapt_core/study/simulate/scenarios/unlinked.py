"""From a scenario's demes and its settings to the design of a simulation of unlinked SNPs."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.study.simulate.graphs import Graph, deme, graph
from pcadapt_core.study.simulate.model import Ancestry, Design, Evolution, Sampling
from pcadapt_core.study.simulate.settings import Settings, require


@dataclass(frozen=True, kw_only=True)
class Metapopulation:
    """What sets one demography apart from another.

    Attributes
    ----------
    history, populations, founders
        The neutral phase, the demes of it that are sampled, and the one of those that each deme of
        the forward phase starts from.
    sizes
        Of the demes of the forward phase, unless all have `Ne`.
    migration
        In the forward phase, from the row's deme to the column's.
    selection
        For each set of selected loci, the strength of selection in each deme, relative to `s`.
    """

    names: list[str]
    history: Graph
    populations: list[str]
    founders: list[int]
    migration: NDArray[np.float64]
    selection: NDArray[np.float64]
    coordinates: list[list[int]] | None = None
    sizes: list[int] | None = None


def at_equilibrium(names: list[str], settings: Settings, migration: NDArray[np.float64]) -> Graph:
    """Return the history of demes that have always exchanged migrants."""
    require(settings["migration"] > 0, "migration", "leaves the demes without a common ancestor")
    return graph([deme(name, settings["Ne"]) for name in names], migration)


def all_pairs(settings: Settings, n_demes: int) -> NDArray[np.float64]:
    """Return the same migration between each pair of demes."""
    return np.asarray(settings["migration"] * (1 - np.eye(n_demes)), np.float64)


def unlinked_design(demes: Metapopulation, settings: Settings) -> Design:
    n_selected = len(demes.selection) * settings["selected"]
    require(
        n_selected < settings["snps"], "snps", f"leaves no neutral SNP beside {n_selected} selected"
    )
    require(demes.migration.sum(axis=1).max() < 1, "migration", "would empty a deme")
    are_rare_kept = settings.get("rare_neutral_snps", False)
    ancestry = Ancestry(
        graph=demes.history,
        haplotypes=dict.fromkeys(demes.populations, int(settings["haplotypes"])),
        min_maf=0 if are_rare_kept else settings["founder_min_maf"],
    )
    sizes = demes.sizes or [settings["Ne"]] * len(demes.founders)
    evolution = Evolution(
        sizes=sizes,
        generations=settings["generations"],
        founders=demes.founders,
        migration=demes.migration.astype(float).tolist(),
        selection=(settings["s"] * demes.selection).tolist(),
        loci_per_set=settings["selected"],
        favoured=settings["favoured"],
        loci_combine=settings["loci_combine"],
        kept=min(settings["kept"], *sizes),
        selfing=settings["selfing"],
        founder_variance=settings["founder_variance"],
        selected_min_maf=settings["founder_min_maf"] if are_rare_kept else 0,
    )
    return Design(ancestry, evolution, _sampling(demes, settings, evolution.kept))


def _sampling(demes: Metapopulation, settings: Settings, kept: int) -> Sampling:
    ratios = np.resize(settings["sample_ratios"], len(demes.names)).tolist()
    sizes = [max(1, round(settings["n_per_deme"] * ratio)) for ratio in ratios]
    require(
        max(sizes) <= kept,
        "n_per_deme",
        f"needs more than the {kept} that 'kept' and the smallest deme's size allow; raise those",
    )
    require(settings["duplicates"] <= len(sizes) * min(sizes), "duplicates", "is too many")
    if settings["siblings"] or settings["contaminated"]:
        unsampled = 2 + math.ceil(settings["contaminated"] / len(sizes))
        require(max(sizes) + unsampled <= kept, "kept", f"must exceed each sample by {unsampled}")
    return Sampling(
        names=demes.names,
        sizes=sizes,
        missing=np.resize(settings["missing"], len(sizes)).astype(float).tolist(),
        coordinates=demes.coordinates,
        admixed=settings["admixed"],
        block=settings["block"],
        duplicates=settings["duplicates"],
        siblings=settings["siblings"],
        contaminated=settings["contaminated"],
    )
