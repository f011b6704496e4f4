"""The ways of sequencing the same individuals that a study compares."""

import itertools
from typing import Any

from pcadapt_core.study.pipeline.config import Config
from pcadapt_core.study.pipeline.jobs import spelt

Design = dict[str, Any]
"""The `kind` of data, the fields of `reads.Sequencing`, and a `tag` for names of jobs.

Its `label` names it in tables, and its `series` names the designs that differ only in depth.
"""

CALLS = "hard calls"
_KINDS = {"pools": "pools", "individuals": "likelihoods"}
_DEFAULTS = {"error": [0.005], "spread": [0.25]}
# The placeholders by which an outside command asks for each kind of data.
_PLACEHOLDERS = {"pools": ("{sync}", "{frequencies}"), "likelihoods": ("{beagle}",)}


def designs(study: Config) -> list[Design | None]:
    """Return None, for the true calls, and each combination of the study's `sequencing` lists."""
    found: list[Design | None] = [None]
    for name, given in study.get("sequencing", {}).items():
        lists = _DEFAULTS | given
        for depth, error, spread in itertools.product(*(lists[k] for k in ("depth", *_DEFAULTS))):
            depths = depth if isinstance(depth, list) else [depth]
            settings = {"error": error, "spread": spread}
            label = f"{name} at {'/'.join(map(spelt, depths))}x"
            varied = "".join(f", {k} {v:g}" for k, v in settings.items() if len(lists[k]) > 1)
            series = name + ", uneven depth" * (len(depths) > 1) + varied
            tag = f"{name}_x{spelt(depths)}_e{spelt(error)}_cv{spelt(spread)}"
            found.append(
                {"kind": _KINDS[name], "depths": depths, "tag": tag}
                | {"label": label + varied, "series": series}
                | settings
            )
    return found


def kind_wanted(command: str) -> str:
    """Return the kind of data that an outside command reads."""
    asked = (kind for kind, names in _PLACEHOLDERS.items() if any(n in command for n in names))
    return next(asked, CALLS)
