"""The `pcadapt` command."""

import atexit
import gc
import importlib
import logging
import math
import os
import sys
from collections.abc import Sequence

from pcadapt_core._native.machine import address_space_gb
from pcadapt_core.cli.arguments import build_parser
from pcadapt_core.common.messages import InputError

_BAD_INPUT, _INTERRUPTED = 2, 130
# Loading the libraries and compiling a kernel take this much address space. With less, OpenBLAS
# retries for ever and LLVM aborts, so that no error would reach us.
_LEAST_ADDRESS_SPACE_GB = 0.7


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or those of the process; return its exit code."""
    if argv is None:
        _tune_process()
    arguments = build_parser().parse_args(argv)
    try:
        _fit_address_space()
        _show_log(quiet=arguments.quiet)
        # Imported after parsing, so that --help answers at once.
        importlib.import_module(f"{__name__}.{arguments.command}").run(arguments)
    except (InputError, OSError) as error:
        return _fail(str(error), _BAD_INPUT)
    except MemoryError:
        return _fail(_out_of_memory(), _BAD_INPUT)
    except (ImportError, RuntimeError) as error:
        if not any(sign in str(error) for sign in ("failed to map segment", "start new thread")):
            raise
        return _fail(_out_of_memory(), _BAD_INPUT)
    except KeyboardInterrupt:
        return _fail("interrupted; no result was replaced", _INTERRUPTED)
    return 0


def _tune_process() -> None:
    """Spare a process of our own two costs: together, they are a quarter of a short run."""
    # Loading the libraries makes many objects and no garbage, and nothing needs freeing at the end.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # A scan uses one thread of OpenBLAS, whose others would spin as they start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def _show_log(*, quiet: bool) -> None:
    logging.basicConfig(format="%(message)s")
    logging.getLogger("pcadapt_core").setLevel(logging.WARNING if quiet else logging.INFO)


def _fit_address_space() -> None:
    limit = address_space_gb()
    if limit < _LEAST_ADDRESS_SPACE_GB:
        raise InputError(
            f"out of memory: ulimit allows {limit:.2f} GB, and the smallest job needs "
            f"{_LEAST_ADDRESS_SPACE_GB} GB"
        )
    if limit < math.inf:
        # OpenBLAS reserves space for each core as it loads, though a scan uses one of its threads.
        os.environ["OPENBLAS_NUM_THREADS"] = "1"


def _out_of_memory() -> str:
    limit = address_space_gb()
    within = "" if limit == math.inf else f" within the {limit:.2f} GB that ulimit allows"
    return f"out of memory{within}; scan fewer SNPs or lower K"


def _fail(message: str, code: int) -> int:
    one_line = " ".join(message.splitlines())
    print(f"pcadapt: error: {one_line}", file=sys.stderr)
    return code
