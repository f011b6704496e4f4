"""The `pcadapt` command."""

import importlib
import sys
from collections.abc import Sequence

from pcadapt_core.cli.arguments import build_parser
from pcadapt_core.common.errors import InputError

_BAD_INPUT, _INTERRUPTED = 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or those of the process; return its exit code."""
    arguments = build_parser().parse_args(argv)
    try:
        # Imported after parsing, so that --help answers at once.
        from pcadapt_core.cli.messages import show_log

        show_log(quiet=arguments.quiet)
        importlib.import_module(f"{__name__}.{arguments.command}").run(arguments)
    except (InputError, OSError) as error:
        return _fail(str(error), _BAD_INPUT)
    except MemoryError:
        return _fail("out of memory; scan fewer SNPs or lower K", _BAD_INPUT)
    except KeyboardInterrupt:
        return _fail("interrupted; no result was replaced", _INTERRUPTED)
    return 0


def _fail(message: str, code: int) -> int:
    print(f"pcadapt: error: {message}", file=sys.stderr)
    return code
