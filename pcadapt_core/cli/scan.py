"""`pcadapt find` and `scan`, and the second processes that spare them some waiting.

This module loads no library, so that those processes can load theirs at the same time.
"""

import argparse
import contextlib
import sys

from pcadapt_core._native.machine import usable_cores
from pcadapt_core._native.processes import compiling_beside
from pcadapt_core.results.printer import started_printer

_LATE_KERNELS = "from pcadapt_core.scanning.late_kernels import compile_all; compile_all()"


def run(arguments: argparse.Namespace) -> None:
    has_threads = getattr(arguments, "threads", usable_cores()) != 1
    # A program that calls the command may have Matplotlib loaded, and would gain little.
    draws_apart = has_threads and not arguments.no_report and "matplotlib" not in sys.modules
    compiles_apart = has_threads and arguments.method == "find"
    with (
        started_printer(apart=draws_apart) as printer,
        compiling_beside(_LATE_KERNELS) if compiles_apart else contextlib.nullcontext(),
    ):
        from pcadapt_core.cli.scanning import scan_and_write

        scan_and_write(arguments, printer)
