"""Genome scans for loci under local adaptation.

The names in `__all__` are the public interface. Everything else may change between releases.
"""

import importlib
from typing import TYPE_CHECKING, Any

from pcadapt_core.common.messages import InputError
from pcadapt_core.version import __version__

if TYPE_CHECKING:
    from pcadapt_core.data.dosages import Dosages
    from pcadapt_core.data.likelihoods.likelihoods import Likelihoods
    from pcadapt_core.data.packed.genotypes import Genotypes
    from pcadapt_core.data.pools import Pools
    from pcadapt_core.formats.reading import read
    from pcadapt_core.results.library import ScanResult, candidates, find, load, plot, save, scan

__all__ = [
    "Dosages",
    "Genotypes",
    "InputError",
    "Likelihoods",
    "Pools",
    "ScanResult",
    "__version__",
    "candidates",
    "find",
    "load",
    "plot",
    "read",
    "save",
    "scan",
]

# Loaded on first use, so that the workflow's many short jobs import only what they run.
_HOMES = {
    "Dosages": "data.dosages",
    "Genotypes": "data.packed.genotypes",
    "Likelihoods": "data.likelihoods.likelihoods",
    "Pools": "data.pools",
    "read": "formats.reading",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = _HOMES.get(name, "results.library")
    return getattr(importlib.import_module(f"{__name__}.{home}"), name)


def __dir__() -> list[str]:
    return __all__
