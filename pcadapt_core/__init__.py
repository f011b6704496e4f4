"""Genome scans for loci under local adaptation."""

from pcadapt_core.errors import InputError
from pcadapt_core.genotypes import Genotypes
from pcadapt_core.result import ScanResult
from pcadapt_core.scans import scan
from pcadapt_core.version import __version__

__all__ = ["Genotypes", "InputError", "ScanResult", "__version__", "scan"]
