"""Compilation with Numba, through a cache that many jobs can share."""

import contextlib
import fcntl
import functools
import hashlib
import logging
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

F = TypeVar("F", bound=Callable[..., Any])

_KERNEL = re.compile(rb"@compiled|@inlined|@intrinsic|LANES")


@functools.cache
def _kernel_digest(folder: Path) -> str:
    """Numba notices edits to a function's own file only, but its neighbours are compiled into it."""
    paths = sorted({*folder.glob("*.py"), *(Path(__file__).parent / "simd").glob("*.py")})
    sources = (path.read_bytes() for path in paths)
    return hashlib.sha256(b"".join(text for text in sources if _KERNEL.search(text))).hexdigest()


@functools.cache
def _announce() -> None:
    logging.getLogger(__name__).info(
        "Compiling for this machine, once; this can take half a minute."
    )


class _SharedCache(FunctionCache):
    """Numba writes an index and a data file in two steps; a lock keeps the pair consistent."""

    @contextlib.contextmanager
    def _locked(self) -> Iterator[None]:
        with contextlib.ExitStack() as stack:
            # Some network file systems have no locks. The cache then works as Numba's own does.
            with contextlib.suppress(OSError):
                lock = stack.enter_context((Path(self.cache_path) / "numba.lock").open("a"))
                fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    def _index_key(self, sig: Any, codegen: Any) -> tuple[Any, ...]:
        return (
            *super()._index_key(sig, codegen),
            _kernel_digest(Path(self._py_func.__code__.co_filename).parent),
        )

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with self._locked():
            found = super().load_overload(sig, target_context)
        if found is None:
            _announce()
        return found

    def save_overload(self, sig: Any, data: Any) -> None:
        with self._locked(), contextlib.suppress(OSError):
            super().save_overload(sig, data)


def compiled(function: F) -> F:
    """Compile on first use, release the GIL, and keep the code on disk if there is a place."""
    dispatcher: Any = numba.njit(nogil=True, error_model="numpy")(function)
    with contextlib.suppress(RuntimeError):
        dispatcher._cache = _SharedCache(function)
    return cast(F, dispatcher)


def inlined(function: F) -> F:
    """Compile a small helper into the body of each compiled caller."""
    return cast(F, numba.njit(forceinline=True, error_model="numpy")(function))
