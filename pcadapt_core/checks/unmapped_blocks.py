"""Outliers that are inherited together, though the map scatters them or there is none."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pcadapt_core.checks.interface import Advice, Candidates, Check, Findings, flagged
from pcadapt_core.common.tuning import tuned
from pcadapt_core.data import INDIVIDUALS
from pcadapt_core.model.groups import structure_basis
from pcadapt_core.model.individuals import Tuning as LINKED
from pcadapt_core.model.ld import contig_numbers
from pcadapt_core.stats.correlation import beyond_chance, correlated_pairs, residual_rows


@dataclass(frozen=True)
class Tuning:
    partners: int = tuned(5, "an outlier must be linked with others on so many other contigs")


class UnmappedBlocks(Check):
    looks_for = "unmapped blocks"
    switch = "artefact_checks"
    needs = INDIVIDUALS
    flags = {
        "inversion": Advice(
            "SNPs that no map joins are inherited together.",
            "An inversion, or another stretch without recombination.",
            "Count them as one signal. It may well be adaptive.",
        )
    }

    def review(self, candidates: Candidates) -> Findings:
        data, groups = candidates.data, candidates.model.groups
        rows = candidates.rows[: LINKED.most_compared]
        basis = structure_basis(candidates.chunk.axes.U, groups)
        r2 = LINKED.far_r2 if groups else LINKED.far_r2_without_groups
        limit = beyond_chance(r2, data.n_samples - basis.shape[1])
        residuals, workers = residual_rows(data, rows, basis), candidates.model.genome.workers
        first, second = correlated_pairs(residuals, limit, workers).nonzero()
        contigs = contig_numbers(data, rows)
        pairs = pd.DataFrame({"snp": first, "contig": contigs[second]})
        far = pairs[contigs[first] != contigs[second]].drop_duplicates()
        partners = np.bincount(far["snp"], minlength=len(candidates.index))
        why = "They are inherited together though no map joins them, and so are one signal."
        return flagged("inversion", partners >= Tuning.partners, why)
