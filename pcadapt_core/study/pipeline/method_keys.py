"""How the config spells a method's options."""

from typing import Any

from pcadapt_core.scanning.methods import METHODS

NEEDS = ("threads", "mem_mb", "runtime")
"""Keys of a method's section that say what its jobs may use, and change no result."""
CHOOSES_K = "mahalanobis"
"""An outside command whose K is left to the data gets the K of this method."""
_SET_BY_THE_PLAN = ("K", "seed", "threads")


def option_keys(method: str) -> dict[str, str]:
    """Map each key to its option: in the section `bayescan`, `path` is `bayescan_path`."""
    names = [name for name in METHODS[method].options.described() if name not in _SET_BY_THE_PLAN]
    return {name.removeprefix(f"{method}_"): name for name in names}


def as_options(method: str, section: dict[str, Any]) -> dict[str, Any]:
    names = option_keys(method)
    return {names[key]: value for key, value in section.items() if key in names}


def departures(method: str, options: dict[str, Any], usual: dict[str, Any]) -> dict[str, Any]:
    """Return the options that differ from the `usual` ones, or else from the method's defaults."""
    described = METHODS[method].options.described()
    return {
        name: value
        for name, value in sorted(options.items())
        if value != usual.get(name, described[name].default)
    }
