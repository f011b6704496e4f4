"""Second processes, for work that holds Python's lock and so gains nothing from a thread."""

import contextlib
import os
import subprocess
import sys
from collections.abc import Callable, Iterator

Process = subprocess.Popen[bytes]

_ON_FIRST_COMPILE: list[Callable[[], object]] = []


@contextlib.contextmanager
def second_process(program: str) -> Iterator[Process | None]:
    """Run Python code until the block ends. Gives None if no process can be started."""
    settings = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
    try:
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", program],
            stdin=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | settings,
        )
    except OSError:
        yield None
        return
    with process:
        try:
            yield process
        finally:
            process.kill()


@contextlib.contextmanager
def compiling_beside(program: str) -> Iterator[None]:
    """If the block has to compile anything, the `program` then starts to fill the cache too."""
    with contextlib.ExitStack() as stack:
        _ON_FIRST_COMPILE.append(lambda: stack.enter_context(second_process(program)))
        stack.callback(_ON_FIRST_COMPILE.clear)
        yield


def about_to_compile() -> None:
    while _ON_FIRST_COMPILE:
        _ON_FIRST_COMPILE.pop()()
