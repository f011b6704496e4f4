"""Several replicates in one job, since loading the libraries takes as long as most scans."""

import itertools
import re
from dataclasses import dataclass

from pcadapt_core.scanning.methods import METHODS
from pcadapt_core.study.pipeline.config import Config
from pcadapt_core.study.pipeline.jobs import Job
from pcadapt_core.study.pipeline.method_keys import NEEDS
from pcadapt_core.study.pipeline.plan import ON_DISK

_MOST_REPLICATES = 5
_MOST_QUICK_DEMES = 10
_SIMULATED = re.compile(rf"(?!{ON_DISK}/)([^/]+/[^/]+)/rep(\d+)(/[^/]+|)")


@dataclass(frozen=True)
class Batch:
    """A rule whose job does the plan's jobs with these `names`, and has a log under its `label`.

    Both are patterns, whose wildcards have the `constraints`.
    """

    rule: str
    names: list[str]
    label: str
    constraints: dict[str, str]


def batches(rule: str, jobs: dict[str, Job], config: Config) -> list[Batch]:
    """Return the rules for the `jobs` of one stage: one for lone jobs, and one per block.

    Jobs of a block of replicates go together if they differ in nothing else and all are planned.
    So a new K or T redoes nothing.
    """
    simulated = {name: found for name in jobs if (found := _SIMULATED.fullmatch(name))}
    counts = {section.get("replicates", 0) for section in (config, *config["studies"].values())}
    ends = sorted({config["replicates"], max(counts), *range(0, max(counts), _MOST_REPLICATES)})
    blocks = [range(first + 1, last + 1) for first, last in itertools.pairwise(ends)]
    block_of = {replicate: block for block in blocks for replicate in block}

    alone = {f"{ON_DISK}/.+" if rule == "scan" else r"[^/]+/[^/]+/shard\d+"}
    for name, found in simulated.items():
        setting, replicate, scan = found.groups()
        if scan and _goes_alone(jobs[name], config):
            alone.add(f"[^/]+/[^/]+/[^/]+{re.escape(scan)}")
        elif _is_slow_simulation(jobs[name]):
            alone.add(f"{re.escape(setting)}/[^/]+")
        elif any(f"{setting}/rep{n}{scan}" not in jobs for n in block_of[int(replicate)]):
            alone.add(re.escape(name))
    is_alone = rf"(?:{'|'.join(sorted(alone))})(?:/|\.np[yz])"

    ending, own = ("/{name}", {"name": "[^/]+"}) if rule == "scan" else ("", {})
    constraints = own | {"setting": f"(?!{ON_DISK}/|{is_alone})[^/]+/[^/]+"}
    together = [
        Batch(
            f"{rule}_{block[0]}_to_{block[-1]}",
            [f"{{setting}}/rep{replicate}{ending}" for replicate in block],
            f"{{setting}}/rep{block[0]}-{block[-1]}{ending}",
            constraints,
        )
        for block in blocks
    ]
    return [Batch(rule, ["{name}"], "{name}", {"name": f"(?={is_alone}).+"}), *together]


def _is_slow_simulation(job: Job) -> bool:
    """Whole chromosomes, and many demes, take long enough to be worth a core each."""
    past, present = job.spec.get("ancestry"), job.spec.get("evolution")
    demes = past["haplotypes"] if past else present["founders"] if present else []
    return bool(job.spec.get("genome")) or len(demes) > _MOST_QUICK_DEMES


def _goes_alone(scan: Job, config: Config) -> bool:
    """An outside program, further chains, and a method that states its needs may all be slow."""
    method = scan.spec["method"]
    if method not in METHODS or method == "bayescan" or scan.spec["chains"] != [1]:
        return True
    return any(need in config.get(method, {}) for need in NEEDS)
