"""A cache of compiled code that many jobs can share.

Numba has no public way to lock its cache or to add to its key, so this module uses private classes.
`jit` imports it only with the versions of Numba that it has been tested with.
"""

import contextlib
import fcntl
import functools
import hashlib
import logging
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys

from pcadapt_core._native.processes import about_to_compile

_KERNEL = re.compile(rb"@compiled|@inlined|@intrinsic|LANES")


@functools.cache
def _kernel_digest(folder: Path) -> str:
    """Numba notices edits to a function's own file only, but others are compiled into it."""
    paths = sorted({*folder.glob("*.py"), *Path(__file__).parent.glob("*.py")})
    sources = (path.read_bytes() for path in paths)
    return hashlib.sha256(b"".join(text for text in sources if _KERNEL.search(text))).hexdigest()


@functools.cache
def _announce() -> None:
    logging.getLogger(__name__).info(
        "Compiling code that this machine has not needed yet. It is kept for later runs."
    )


class _Cache(FunctionCache):
    def _index_key(self, sig: Any, codegen: Any) -> tuple[Any, ...]:
        folder = Path(self._py_func.__code__.co_filename).parent
        return (*super()._index_key(sig, codegen), _kernel_digest(folder))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            # Numba's own method first loads all that a compiler needs, which is a third of a
            # second. Finished code needs only the runtime.
            rtsys.initialize(target_context)
            found = self._load_overload(sig, target_context)
        except Exception:  # A damaged file can raise anything, and counts as absent.
            found = None
            with contextlib.suppress(OSError):
                self.flush()
        if found is None:
            _announce()
            about_to_compile()
        return found

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(sig, data)


def _one_process_at_a_time(compile: Callable[[Any], Any], lock_path: Path) -> Callable[[Any], Any]:
    """Numba writes an index and a data file in two steps, and a lock keeps the pair consistent.

    It also means that of many jobs that start together, one compiles and the others load its work.
    Each kernel has its own lock. It takes those of the kernels that it calls, and none calls back.
    """

    @functools.wraps(compile)
    def locked(signature: Any) -> Any:
        with global_compiler_lock, contextlib.ExitStack() as stack:
            # Some network file systems have no locks. The cache then works as Numba's own does.
            with contextlib.suppress(OSError):
                fcntl.flock(stack.enter_context(lock_path.open("a")), fcntl.LOCK_EX)
            return compile(signature)

    return locked


def share(dispatcher: Any) -> None:
    """Give a function from `numba.njit` the shared cache."""
    dispatcher._cache = _Cache(dispatcher.py_func)
    name = f"{dispatcher.py_func.__module__}.{dispatcher.py_func.__name__}.lock"
    lock_path = Path(dispatcher._cache.cache_path, name)
    dispatcher.compile = _one_process_at_a_time(dispatcher.compile, lock_path)
