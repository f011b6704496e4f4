"""What a scan did and what the user should doubt, gathered from its model, tests and checks."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from pcadapt_core.checks.interface import Findings
from pcadapt_core.common.tuning import tuned, tunings_behind
from pcadapt_core.data.tables import OK
from pcadapt_core.evidence.interface import Scorer
from pcadapt_core.evidence.table import ScoreTable
from pcadapt_core.model.interface import Model
from pcadapt_core.scanning import region_tables, regions
from pcadapt_core.scanning.methods import Method
from pcadapt_core.scanning.quality import QualityControl
from pcadapt_core.stats.constants import DEFAULT_FDR
from pcadapt_core.stats.linkage import span


@dataclass(frozen=True)
class Tuning:
    snps_per_factor: int = tuned(50, "with fewer SNPs for each factor, p-values are called rough")
    most_outliers: float = tuned(
        0.1, "with a larger share of outliers, the null is said to fit badly"
    )
    least_sampled: int = tuned(20_000, "a smaller `--fit-snps` gets a warning")


def of(
    method: Method,
    model: Model,
    scorers: dict[str, Scorer],
    quality: QualityControl,
    findings: list[Findings],
    table: ScoreTable,
    steps_along_genome: list[str],
) -> tuple[dict[str, Any], list[str]]:
    """Return the result's estimates and its warnings."""
    estimates, steps = dict(model.estimates), list[str]()
    for scorer in scorers.values():
        estimates |= scorer.estimates
    groups_used = estimates.get("groups_used", 0) if method.checks else 0
    if model.genome.is_sampled:
        estimates["streamed"] = True
        steps.append(
            f"Sample: {len(model.fit_chunk.records):,} SNPs, spread evenly, stood for the genome "
            f"in the fit; all {table.counts[OK]:,} were scored. --fit-snps sets their number."
        )
    if method.checks:
        estimates["linkage_reach"] = model.ld_distance
        limits = [limit for scorer in scorers.values() for limit in scorer.limits]
        estimates["limits"] = [*limits, *_lack_of_background(model)]
        steps += [quality.samples_step(), *model.steps(groups_used=groups_used)]
        steps += [step for scorer in scorers.values() for step in scorer.steps]
        steps += steps_along_genome
        steps += [*(found.step for found in findings if found.step), *quality.steps()]
    if steps:
        estimates["steps_taken"] = steps
    code = [type(part).__module__ for part in (model, *scorers.values(), *quality.active)]
    code += [__name__, *([regions.__name__, region_tables.__name__] if method.checks else [])]
    estimates |= {"tests": list(scorers), "tuning": tunings_behind(*code)}

    warnings = [warning for found in findings for warning in found.warnings]
    warnings += [*quality.warnings(), *model.warnings(groups_used=groups_used)]
    warnings += [warning for scorer in scorers.values() for warning in scorer.warnings]
    return estimates, [*warnings, *_doubts_of_the_null(model, table)]


def _lack_of_background(model: Model) -> Iterator[str]:
    if model.genome.is_excerpt(model.fitted.data):
        yield (
            f"The SNPs span only {span(model.fitted.data) / 1e6:.2g} Mb, so a locus has little "
            "neutral background to stand out from. Scan it with the rest of the genome."
        )


def _doubts_of_the_null(model: Model, table: ScoreTable) -> Iterator[str]:
    sample = model.fit_chunk.records[table.is_scored(model.fit_chunk.records)]
    if len(sample) < Tuning.snps_per_factor * model.estimates["K"]:
        yield "Too few SNPs to estimate the neutral spread; p-values are rough."
    if (share := np.mean(table.qvalues(sample) < DEFAULT_FDR)) > Tuning.most_outliers:
        yield (
            f"{share:.0%} of the SNPs have q < {DEFAULT_FDR}, more than selection is likely "
            "to explain. The neutral model fits badly: trust the ranking only."
        )
    if model.genome.is_sampled and model.genome.options.fit_snps < Tuning.least_sampled:
        yield (
            f"With --fit-snps below {Tuning.least_sampled:,}, the outliers can depend much on "
            "which SNPs were sampled. Raise it, unless this is a trial."
        )
