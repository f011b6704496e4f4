"""Genome scans for loci under local adaptation.

The names in `__all__` are the public interface. Everything else may change between releases.
"""

import importlib
from typing import TYPE_CHECKING, Any

from pcadapt_core.errors import InputError
from pcadapt_core.version import __version__

if TYPE_CHECKING:
    from pcadapt_core.genotypes import Genotypes
    from pcadapt_core.io.reading import read
    from pcadapt_core.io.stored import load
    from pcadapt_core.output import candidates, plot, save
    from pcadapt_core.result import ScanResult
    from pcadapt_core.scans import scan

__all__ = [
    "Genotypes",
    "InputError",
    "ScanResult",
    "__version__",
    "candidates",
    "load",
    "plot",
    "read",
    "save",
    "scan",
]

# Loaded on first use, so that the workflow's many short jobs import only what they run.
_HOMES = {
    "Genotypes": "genotypes",
    "ScanResult": "result",
    "read": "io.reading",
    "load": "io.stored",
    "scan": "scans",
    **dict.fromkeys(("candidates", "plot", "save"), "output"),
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
