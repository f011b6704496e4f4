"""The jobs that one scan of one simulated replicate needs, each under the name of its output.

A name spells out the swept settings, and any other that a study has changed. A job's seed descends
from its name, and its `spec` holds all else that its result depends on.
"""

import math
from dataclasses import asdict, dataclass
from typing import Any

from pcadapt_core.common.errors import InputError
from pcadapt_core.study.pipeline.config import Config
from pcadapt_core.study.pipeline.seeds import derive_seed
from pcadapt_core.study.simulate.model import Scenario
from pcadapt_core.study.simulate.scenarios import AT_EQUILIBRIUM, SCENARIOS, Settings

# The settings that each stage adds to a name.
_STAGE_KEYS = {
    "neutral": (
        "T",
        "Ne",
        "migration",
        "snps",
        "haplotypes",
        "founder_min_maf",
        "time_scale",
        "side",
    ),
    "forward": ("s", "generations", "selected", "peak", "favoured", "loci_combine", "kept"),
    "sample": ("n_per_deme", "sample_ratios", "missing", "admixed", "block"),
}
_SWEPT = {"T": "T", "Ne": "Ne", "migration": "m", "s": "s", "n_per_deme": "n"}
SNPS_PER_SHARD = 250
"""Of a neutral phase that replicates share, which is shared because it is slow."""


@dataclass(frozen=True)
class Job:
    """What to run, and the names of the jobs of the stage before that it reads."""

    spec: dict[str, Any]
    inputs: tuple[str, ...] = ()


class Jobs:
    """The jobs of each stage, by name. Asking twice for the same thing adds it once."""

    def __init__(self, config: Config) -> None:
        self._config = config
        self._parts: dict[str, dict[str, Any]] = {}
        self.stages: dict[str, dict[str, Job]] = {stage: {} for stage in (*_STAGE_KEYS, "scan")}

    def defaults(self, scenario: str) -> Settings:
        """Return a scenario's reference settings: the first value of every list that is swept."""
        config = self._config
        settings = config["simulation"] | config["sweep"] | config[scenario]
        settings |= {key: settings[key][0] for key in _SWEPT}
        return settings | ({"T": None} if scenario in AT_EQUILIBRIUM else {})

    def parts(self, scenario: str, settings: Settings) -> dict[str, Any]:
        """Return the checked `Scenario` as a dictionary, which the replicates share."""
        name = self._name("sample", scenario, settings)
        if name not in self._parts:
            self._parts[name] = asdict(_checked_scenario(scenario, settings))
        return self._parts[name]

    def sample(self, scenario: str, settings: Settings, replicate: int) -> str:
        """Add the three stages of a simulation, and return the name of its data set."""
        parts = self.parts(scenario, settings)
        neutral, forward, sample = (self._name(stage, scenario, settings) for stage in _STAGE_KEYS)
        shards = {f"rep{replicate}": settings["snps"]}
        if settings["shared_ancestry"]:
            count = math.ceil(settings["snps"] / SNPS_PER_SHARD)
            shards = {f"shard{i + 1}": len(range(i, settings["snps"], count)) for i in range(count)}
        founders = [
            self.add("neutral", f"{neutral}/{shard}", {"ancestry": parts["ancestry"], "snps": size})
            for shard, size in shards.items()
        ]
        evolution = parts["evolution"]
        population = self.add(
            "forward", f"{forward}/rep{replicate}", {"evolution": evolution}, *founders
        )
        truth = {"n_sets": len(evolution["selection"]), "loci_per_set": evolution["loci_per_set"]}
        spec = {"sampling": parts["sampling"], **truth}
        return self.add("sample", f"{sample}/rep{replicate}", spec, population)

    def add(self, stage: str, name: str, spec: dict[str, Any], *inputs: str) -> str:
        seed = derive_seed(self._config["seed"], f"{stage}/{name}")
        self.stages[stage].setdefault(name, Job(spec | {"seed": seed}, inputs))
        return name

    def _name(self, stage: str, scenario: str, settings: Settings) -> str:
        stages, defaults = list(_STAGE_KEYS), self.defaults(scenario)
        keys = [
            key for earlier in stages[: stages.index(stage) + 1] for key in _STAGE_KEYS[earlier]
        ]
        swept = [
            _SWEPT[k] + spelt(settings[k]) for k in keys if k in _SWEPT and settings[k] is not None
        ]
        changed = [k for k in keys if k not in _SWEPT and settings.get(k) != defaults.get(k)]
        return f"{scenario}/" + "_".join(swept + [f"{k}-{spelt(settings[k])}" for k in changed])


def spelt(value: Any) -> str:
    if isinstance(value, list):
        return "-".join(map(spelt, value))
    return f"{value:.12g}" if isinstance(value, float) else str(value).lower()


def _checked_scenario(name: str, settings: Settings) -> Scenario:
    def require(valid: bool, key: str, problem: str) -> None:
        if not valid:
            raise InputError(f"bad config: key '{key}' of {name}: {settings[key]} {problem}")

    if "peak" in settings:
        require(settings["peak"] <= settings["side"] ** 2, "peak", "is not a deme of the grid")
    scenario = SCENARIOS[name](settings)
    evolution = scenario.evolution
    n_selected = len(evolution.selection) * evolution.loci_per_set
    require(
        n_selected < settings["snps"], "snps", f"leaves no neutral SNP beside {n_selected} selected"
    )
    require(max(map(sum, evolution.migration)) < 1, "migration", "would empty a deme")
    enough = max(scenario.sampling.sizes) <= evolution.kept
    require(
        enough, "n_per_deme", f"needs more than the {evolution.kept} that 'kept' and 'Ne' allow"
    )
    if scenario.ancestry.model == "linked":
        require(
            settings["migration"] > 0, "migration", "leaves the demes without a common ancestor"
        )
    return scenario
