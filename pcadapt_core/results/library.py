"""The public functions that give or take a result, which notebooks can then show."""

from pcadapt_core.common.registry import Late
from pcadapt_core.results.output import candidates, plot, save
from pcadapt_core.results.scanning import find, scan
from pcadapt_core.results.stored import load
from pcadapt_core.scanning.result import ScanResult

__all__ = ["ScanResult", "candidates", "find", "load", "plot", "save", "scan"]

ScanResult._html = Late("pcadapt_core.results.report.notebook", "notebook_html")
