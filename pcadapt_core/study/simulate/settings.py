"""The settings of a simulation. Each says, where it is defined, which stage it affects."""

from dataclasses import dataclass
from typing import Any, Literal

from pcadapt_core.common.kinds import SHARE, Choice, Kind, Number, Schema, Switch, Whole
from pcadapt_core.common.messages import InputError
from pcadapt_core.model.options import MAX_K

Stage = Literal["neutral", "forward", "sample", "scan"]
STAGES: tuple[Stage, ...] = ("neutral", "forward", "sample", "scan")

Settings = dict[str, Any]
"""One value for each setting of a scenario."""


@dataclass(frozen=True)
class Setting:
    """One key of the config.

    Attributes
    ----------
    stage
        The first stage whose result depends on it. Cases that differ only in settings of later
        stages share that stage's job.
    swept_as
        For a setting that the config lists several values of, its label in every job's name.
    """

    name: str
    default: Any
    kind: Kind
    stage: Stage
    swept_as: str | None = None


@dataclass(frozen=True)
class ListOf(Kind):
    """One with a value for each deme is repeated until it is long enough."""

    item: Kind

    @property
    def expected(self) -> str:
        return f"a list, with each item {self.item.expected}"

    def accepts(self, value: Any) -> bool:
        return isinstance(value, list) and all(map(self.item.accepts, value))

    def schema(self) -> Schema:
        return {"type": "array", "minItems": 1, "items": self.item.schema()}


class BadSetting(InputError):
    """A value that is in range, but does not fit the scenario's other settings."""


def require(valid: bool, key: str, problem: str) -> None:
    if not valid:
        raise BadSetting(key, problem)


_POSITIVE = Number(0, above=True)

# The defaults are the paper's where it states them. Job names, and so seeds, follow this order.
T = Setting("T", 200, Whole(0), "neutral", swept_as="T")
POPULATIONS = (
    Setting("Ne", 1000, Whole(20), "neutral", swept_as="Ne"),
    Setting("migration", 0, SHARE, "neutral", swept_as="m"),
    Setting("s", 0.1, Number(0, 10), "forward", swept_as="s"),
    Setting("n_per_deme", 50, Whole(1), "sample", swept_as="n"),
)
SHARED = (
    Setting("snps", 10_000, Whole(20), "neutral"),
    Setting("haplotypes", 250, Whole(10), "neutral"),
    Setting("founder_min_maf", 0.05, Number(0, 0.2), "neutral"),
    Setting("rare_neutral_snps", False, Switch(), "neutral"),
    Setting("time_scale", 1, _POSITIVE, "neutral"),
    Setting("shared_ancestry", False, Switch(), "neutral"),
    Setting("generations", 100, Whole(1), "forward"),
    Setting("selected", 100, Whole(0), "forward"),
    Setting("favoured", "derived", Choice("derived", "random"), "forward"),
    Setting("loci_combine", "multiplicative", Choice("multiplicative", "additive"), "forward"),
    Setting("kept", 100, Whole(1), "forward"),
    Setting("selfing", 0, Number(0, 0.99), "forward"),
    Setting("founder_variance", 1, SHARE, "forward"),
    Setting("sample_ratios", [1], ListOf(_POSITIVE), "sample"),
    Setting("missing", [0], ListOf(Number(0, 0.9)), "sample"),
    Setting("admixed", 0, SHARE, "sample"),
    Setting("block", False, Switch(), "sample"),
    Setting("duplicates", 0, Whole(0), "sample"),
    Setting("siblings", 0, Whole(0), "sample"),
    Setting("contaminated", 0, Whole(0), "sample"),
    Setting("paper_K", 3, Whole(1, MAX_K), "scan"),
)
UNLINKED = (*POPULATIONS, *SHARED)
"""What every scenario of unlinked SNPs takes."""


def named(*names: str) -> tuple[Setting, ...]:
    return tuple(setting for setting in (T, *UNLINKED) if setting.name in names)


# The keys of the config's sections `sweep` and `simulation`, which reach all scenarios at once.
SWEEP = named("T", "s", "Ne")
_OWN_TO_A_SCENARIO = named("snps", "selected", "haplotypes", "shared_ancestry", "paper_K")
SIMULATION = tuple(setting for setting in SHARED if setting not in _OWN_TO_A_SCENARIO)
