"""A second process for `figures.pdf`, which loads Matplotlib while the first one scans.

It ends when its input is closed, so it does not outlive a command that fails or is killed.
"""

import contextlib
import pickle
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from pcadapt_core._native.processes import Process, second_process

# The process is started before any library is loaded.
if TYPE_CHECKING:
    import pandas as pd

    from pcadapt_core.scanning.result import ScanResult

_SERVE = "import gc; gc.disable(); from pcadapt_core.results.plots.overview import serve; serve()"


class Printer:
    """Draws in this process, unless another was started and is sound."""

    def __init__(self, process: Process | None = None) -> None:
        self._process = process

    @contextlib.contextmanager
    def printing(
        self, result: "ScanResult", outliers: "pd.DataFrame", path: Path
    ) -> Iterator[None]:
        """Write the figures while the block runs, or else after it."""
        if self._process and (pipe := self._process.stdin):
            from pcadapt_core.results.plots.series import for_figures

            with contextlib.suppress(OSError), pipe:
                pickle.dump((for_figures(result), outliers, path), pipe)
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
    with second_process(_SERVE) if apart else contextlib.nullcontext() as process:
        yield Printer(process)
