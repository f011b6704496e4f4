"""A second process for `figures.pdf`, which loads Matplotlib while the first one scans.

It ends when its input is closed, so it does not outlive a command that fails or is killed.
"""

import contextlib
import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from pcadapt_core.results.plots.series import WINDOWS
from pcadapt_core.scanning.every_snp import Outline
from pcadapt_core.scanning.result import ScanResult, every_snp

_SERVE = "from pcadapt_core.results.plots.overview import serve; serve()"


class Printer:
    """Draws in this process, unless another was started and is sound."""

    def __init__(self, process: subprocess.Popen[bytes] | None = None) -> None:
        self._process = process

    @contextlib.contextmanager
    def printing(self, result: ScanResult, outliers: pd.DataFrame, path: Path) -> Iterator[None]:
        """Write the figures while the block runs, or else after it."""
        if self._process and (pipe := self._process.stdin):
            with contextlib.suppress(OSError), pipe:
                pickle.dump((_for_figures(result), outliers, path), pipe)
        try:
            yield
        except BaseException:
            self.stop()
            raise
        if self._process is None or self._process.wait():
            from pcadapt_core.results.plots.overview import write_figures

            write_figures(result, outliers, path)

    def stop(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()


@contextlib.contextmanager
def started_printer(*, apart: bool) -> Iterator[Printer]:
    process = None
    with contextlib.suppress(OSError):
        if apart:
            settings = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
            process = subprocess.Popen(
                [sys.executable, "-P", "-c", _SERVE],
                stdin=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | settings,
            )
    printer = Printer(process)
    with process or contextlib.nullcontext():
        try:
            yield printer
        finally:
            printer.stop()


def _for_figures(result: ScanResult) -> ScanResult:
    snps = result.snps.filter(["record", "chrom", "pos", "score", "neg_log10_p", WINDOWS])
    outline = Outline(every_snp(result), has_p_values="neg_log10_p" in snps)
    return replace(result, snps=snps, _every_snp=outline)
