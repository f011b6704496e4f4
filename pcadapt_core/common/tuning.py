"""Numbers that can change an answer. Each is a field of its module's frozen `Tuning`:

    @dataclass(frozen=True)
    class Tuning:
        level: float = tuned(0.001, "the level of the test", "Patterson et al. 2006")

They are not options. A result records them, and docs/constants.tsv is made from them.
"""

import dataclasses
import functools
import sys
from types import ModuleType
from typing import Any, TypeVar

T = TypeVar("T")

_PACKAGE = "pcadapt_core."


def tuned(value: T, meaning: str, source: str = "") -> T:
    """Declare a field of a `Tuning`. The `meaning` names the unit, unless it is a plain ratio.

    Without a `source`, it was chosen on the data under "What guided it" in docs/model.md.
    """
    return dataclasses.field(default=value, metadata={"meaning": meaning, "source": source})


@functools.cache
def tunings_behind(*names: str) -> dict[str, dict[str, Any]]:
    """Return the numbers of these loaded modules, and of those that they import from."""
    pending, modules = list(names), dict[str, ModuleType]()
    while pending:
        name = pending.pop()
        if name.startswith(_PACKAGE) and name not in modules:
            modules[name] = sys.modules[name]
            # A package's attributes include whichever of its modules happen to be loaded.
            if not hasattr(modules[name], "__path__"):
                pending += map(_home, vars(modules[name]).values())
    return {
        name.removeprefix(_PACKAGE): _as_json(module.Tuning())
        for name, module in sorted(modules.items())
        if hasattr(module, "Tuning")
    }


def _home(value: object) -> str:
    return (
        value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", "") or ""
    )


def _as_json(tuning: object) -> dict[str, Any]:
    return {name: list(x) if isinstance(x, tuple) else x for name, x in vars(tuning).items()}
