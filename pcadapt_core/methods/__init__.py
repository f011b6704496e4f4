"""The table of scans. Each module describes its own in `METHOD`, and imports heavy code late."""

from collections.abc import Mapping
from typing import Any

from pcadapt_core.common.errors import InputError
from pcadapt_core.common.registry import Registry
from pcadapt_core.common.words import near_miss
from pcadapt_core.methods.description import Method
from pcadapt_core.methods.options import ScanOptions

METHODS: Registry[Method] = Registry(
    "METHOD",
    {
        "factor": "pcadapt_core.methods.factor",
        "stabilized": "pcadapt_core.methods.stabilized",
        "mahalanobis": "pcadapt_core.methods.mahalanobis",
        "fst": "pcadapt_core.methods.fst",
        "fmodel": "pcadapt_core.methods.fmodel",
        "bayescan": "pcadapt_core.methods.bayescan",
        "learned": "pcadapt_core.methods.learned",
        "find": "pcadapt_core.methods.find",
    },
)
DEFAULT_METHOD = "factor"
_SPELLINGS = {"stabilised": "stabilized", "learnt": "learned"}


def usual_spelling(method: str) -> str:
    return _SPELLINGS.get(method, method)


def resolve_options(method: str, given: Mapping[str, Any]) -> ScanOptions:
    """Check the options given for `method`, and fill in its defaults."""
    if method not in METHODS:
        hint = near_miss(method, METHODS)
        raise InputError(f"unknown method {method!r}{hint}; choose from {', '.join(METHODS)}")
    accepted = METHODS[method].options.described()
    for name in given:
        if name not in accepted:
            hint = near_miss(name, accepted)
            raise InputError(
                f"the option {name} does not apply to the method {method}{hint}, "
                f"which takes {', '.join(accepted)}"
            )
    return METHODS[method].options.checked(given)
