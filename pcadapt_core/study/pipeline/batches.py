"""Several replicates in one job, since loading the libraries takes longer than most scans."""

import itertools
import re
from dataclasses import dataclass

from pcadapt_core.scanning.methods import METHODS
from pcadapt_core.study.pipeline.config import Config
from pcadapt_core.study.pipeline.method_keys import NEEDS
from pcadapt_core.study.pipeline.plan import ON_DISK, Plan

_MOST_REPLICATES = 5
_SETTING = f"(?!{ON_DISK}/)[^/]+/[^/]+"


@dataclass(frozen=True)
class Batch:
    """A rule whose job does the plan's jobs with these `names`, and has a log under its `label`.

    Both are patterns, whose wildcards have the `constraints`.
    """

    rule: str
    names: list[str]
    label: str
    constraints: dict[str, str]


def sample_batches(config: Config) -> list[Batch]:
    return [_batch("draw_sample", "", block, {}) for block in _blocks(config)]


def scan_batches(config: Config, plan: Plan) -> list[Batch]:
    """One method with one K takes a block of replicates, so that a new K or T redoes nothing.

    An outside command, a method that states its needs, further chains and data on disk go alone.
    """
    quick = {
        name.rpartition("/")[2]
        for name, job in plan.jobs.stages["scan"].items()
        if (method := job.spec["method"]) in METHODS
        and job.spec["chains"] == [1]
        and not config.get(method, {}).keys() & set(NEEDS)
    }
    any_quick = "|".join(map(re.escape, sorted(quick))) or "(?!)"
    alone = Batch(
        "scan", ["{name}"], "{name}", {"name": rf"(?!{_SETTING}/rep\d+/(?:{any_quick})/).+"}
    )
    return [alone, *(_batch("scan", "/{name}", b, {"name": any_quick}) for b in _blocks(config))]


def _batch(rule: str, ending: str, block: range, constraints: dict[str, str]) -> Batch:
    return Batch(
        f"{rule}_{block[0]}_to_{block[-1]}",
        [f"{{setting}}/rep{replicate}{ending}" for replicate in block],
        f"{{setting}}/rep{block[0]}-{block[-1]}{ending}",
        constraints | {"setting": _SETTING},
    )


def _blocks(config: Config) -> list[range]:
    """A block ends where the sweep or any study does, so each needs all of it or none."""
    counts = {section.get("replicates", 0) for section in (config, *config["studies"].values())}
    ends = sorted({*counts, *range(0, max(counts), _MOST_REPLICATES)})
    return [range(first + 1, last + 1) for first, last in itertools.pairwise(ends)]
