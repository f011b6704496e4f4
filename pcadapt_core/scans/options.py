"""The options of all scans, with their defaults and permitted ranges."""

import math
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Literal

from pcadapt_core.errors import InputError

MAX_K = 50

_LEAST_WHOLE = {
    "seed": 0,
    "threads": 1,
    "steps": 1,
    "burnin": 0,
    "chains": 1,
    "bayescan_pilots": 1,
    "bayescan_pilot_length": 1,
    "bayescan_burnin": 0,
    "bayescan_samples": 1,
    "bayescan_thinning": 1,
}
_RANGES = {"beta": (0, 10), "min_maf": (0, 0.5), "ld_r2": (0.01, 1), "prior_odds": (1e-3, 1e9)}


@dataclass(frozen=True, kw_only=True)
class Options:
    """Checked options. `scans.METHODS` says which of them apply to each method."""

    seed: int = 1
    threads: int = 1
    min_maf: float = 0.0
    K: int | Literal["auto"] = "auto"
    ld_thin: bool = False
    ld_r2: float = 0.1
    # The paper's settings for the factor model.
    steps: int = 400
    burnin: int = 200
    beta: float = 1.0
    scale: bool = False
    chains: int = 1
    bayes_factor: Literal["posterior", "paper"] = "posterior"
    # BayeScan's own defaults.
    prior_odds: float = 10.0
    bayescan_path: str | None = None
    bayescan_pilots: int = 20
    bayescan_pilot_length: int = 5000
    bayescan_burnin: int = 50_000
    bayescan_samples: int = 5000
    bayescan_thinning: int = 10

    def __post_init__(self) -> None:
        for name, least in _LEAST_WHOLE.items():
            self._require(
                name, _whole(getattr(self, name), least), f"a whole number, {least} or more"
            )
        for name, (low, high) in _RANGES.items():
            value = getattr(self, name)
            valid = isinstance(value, Real) and low <= float(value) <= high
            self._require(name, valid, f"a number from {low:g} to {high:g}")
        for name in ("scale", "ld_thin"):
            self._require(name, isinstance(getattr(self, name), bool), "true or false")
        self._require("K", self.K == "auto" or _whole(self.K, 1, MAX_K), f"'auto' or 1 to {MAX_K}")
        self._require(
            "bayes_factor", self.bayes_factor in ("posterior", "paper"), "'posterior' or 'paper'"
        )
        self._require("burnin", self.burnin < self.steps, f"less than steps ({self.steps})")

    def _require(self, name: str, valid: bool, expected: str) -> None:
        if not valid:
            raise InputError(f"{name} must be {expected}, not {getattr(self, name)!r}")


def _whole(value: object, least: int, most: float = math.inf) -> bool:
    return (
        isinstance(value, Integral) and not isinstance(value, bool) and least <= int(value) <= most
    )
