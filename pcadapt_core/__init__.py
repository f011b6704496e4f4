"""Genome scans for loci under local adaptation.

The names in `__all__` are the public interface. Everything else may change between releases.
"""

import importlib
from typing import TYPE_CHECKING, Any

from pcadapt_core.common.errors import InputError
from pcadapt_core.version import __version__

if TYPE_CHECKING:
    from pcadapt_core.data.dosages import Dosages
    from pcadapt_core.data.likelihoods.likelihoods import Likelihoods
    from pcadapt_core.data.packed.genotypes import Genotypes
    from pcadapt_core.data.pools import Pools
    from pcadapt_core.formats.reading import read
    from pcadapt_core.results.output import candidates, plot, save
    from pcadapt_core.results.result import ScanResult
    from pcadapt_core.results.scanning import find, scan
    from pcadapt_core.results.stored import load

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
    "ScanResult": "results.result",
    "read": "formats.reading",
    "load": "results.stored",
    "find": "results.scanning",
    "scan": "results.scanning",
    **dict.fromkeys(("candidates", "plot", "save"), "results.output"),
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
