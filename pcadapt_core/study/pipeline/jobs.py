"""The jobs that one scan of one simulated replicate needs, each under the name of its output.

A name spells out the swept settings, and any other that a study has changed. A job's seed descends
from its name, and its `spec` holds all else that its result depends on.
"""

import hashlib
import math
import re
from dataclasses import dataclass, is_dataclass
from typing import Any

from pcadapt_core.common.messages import InputError
from pcadapt_core.study.pipeline.config import Config
from pcadapt_core.study.pipeline.seeds import derive_seed
from pcadapt_core.study.simulate.scenarios import SCENARIOS
from pcadapt_core.study.simulate.settings import STAGES, BadSetting, Settings, Stage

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
        self._designs: dict[str, dict[str, Any]] = {}
        self._samples: dict[tuple[str, int], str] = {}
        self.stages: dict[str, dict[str, Job]] = {stage: {} for stage in STAGES}

    def values(self, scenario: str) -> dict[str, list[Any]]:
        """Return the values that the config gives each setting: one, unless it is swept."""
        config, described = self._config, SCENARIOS[scenario]
        shared, own = config["simulation"] | config["sweep"], config.get(scenario, {})
        values = {}
        for setting in described.settings:
            name = setting.name
            if name in own or (name in shared and name not in described.defaults):
                given = own[name] if name in own else shared[name]
                values[name] = given if setting.swept_as else [given]
            else:
                values[name] = [described.defaults.get(name, setting.default)]
        return values

    def defaults(self, scenario: str) -> Settings:
        """Return a scenario's reference settings: the first value of every list that is swept."""
        return {name: values[0] for name, values in self.values(scenario).items()}

    def design(self, scenario: str, settings: Settings) -> dict[str, Any]:
        """Return the checked `Design` as a dictionary, which the replicates share."""
        identity = repr((scenario, settings))
        if identity not in self._designs:
            try:
                self._designs[identity] = _as_dict(SCENARIOS[scenario].design(settings))
            except BadSetting as error:
                key, problem = error.args
                raise InputError(
                    f"bad config: key '{key}' of {scenario}: {settings[key]} {problem}"
                ) from None
        return self._designs[identity]

    def sample(self, scenario: str, settings: Settings, replicate: int) -> str:
        """Add the three stages of a simulation, and return the name of its data set."""
        identity = (repr((scenario, settings)), replicate)
        if identity not in self._samples:
            self._samples[identity] = self._add_simulation(scenario, settings, replicate)
        return self._samples[identity]

    def add(self, stage: Stage, name: str, spec: dict[str, Any], *inputs: str) -> str:
        job = Job(spec | {"seed": derive_seed(self._config["seed"], f"{stage}/{name}")}, inputs)
        if self.stages[stage].setdefault(name, job) != job:
            raise InputError(
                f"two different {stage} jobs are both named {name}: "
                "a setting that they differ in is declared for too late a stage"
            )
        return name

    def _add_simulation(self, scenario: str, settings: Settings, replicate: int) -> str:
        design = self.design(scenario, settings)
        neutral, forward, sample = (self._name(stage, scenario, settings) for stage in STAGES[:3])
        past = {part: design[part] for part in ("ancestry", "genome")}
        founders = [
            self.add("neutral", f"{neutral}/{shard}", past | {"snps": snps})
            for shard, snps in _shards(settings, replicate).items()
        ]
        present = {
            part: design[part] for part in ("evolution", "genome", "adaptation", "landscape")
        }
        population = self.add("forward", f"{forward}/rep{replicate}", present, *founders)
        evolution = design["evolution"]
        truth = {"n_sets": len(evolution["selection"]), "loci_per_set": evolution["loci_per_set"]}
        spec = {"sampling": design["sampling"], **truth}
        return self.add("sample", f"{sample}/rep{replicate}", spec, population)

    def _name(self, stage: Stage, scenario: str, settings: Settings) -> str:
        defaults, swept, changed = self.defaults(scenario), [], []
        for earlier in STAGES[: STAGES.index(stage) + 1]:
            for setting in SCENARIOS[scenario].settings:
                if setting.stage != earlier:
                    continue
                value = settings[setting.name]
                if setting.swept_as:
                    swept.append(setting.swept_as + spelt(value))
                elif value != defaults[setting.name]:
                    changed.append(f"{setting.name}-{spelt(value)}")
        return f"{scenario}/" + "_".join(swept + changed)


def spelt(value: Any) -> str:
    """Spell a value for a folder's name. Text that would not do there gives way to its digest."""
    if isinstance(value, list):
        is_nested = any(isinstance(item, list) for item in value)
        return ("_" if is_nested else "-").join(map(spelt, value))
    if isinstance(value, str) and not re.fullmatch(r"\w[\w.-]*", value, re.ASCII):
        return hashlib.sha256(value.encode()).hexdigest()[:8]
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _as_dict(value: Any) -> Any:
    """As `dataclasses.asdict`, which would copy each of a grid's 10,000 rates of migration."""
    return {k: _as_dict(v) for k, v in vars(value).items()} if is_dataclass(value) else value


def _shards(settings: Settings, replicate: int) -> dict[str, int]:
    """Return the SNPs of each neutral job that a replicate starts from."""
    snps = settings["snps"]
    if not settings.get("shared_ancestry"):
        return {f"rep{replicate}": snps}
    count = math.ceil(snps / SNPS_PER_SHARD)
    return {f"shard{i + 1}": len(range(i, snps, count)) for i in range(count)}
