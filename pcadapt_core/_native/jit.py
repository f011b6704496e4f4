"""Compilation with Numba, with the compiled code kept on disk."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

SHARED_CACHE_VERSIONS = ((0, 61), (0, 68))
"""The first and last Numba with whose private classes `shared_cache` has been tested."""


def compiled(function: F) -> F:
    """Compile on first use, release the GIL, and keep the code on disk if there is a place.

    Any other Numba gets its own plain cache. That gives the same results, but jobs that start
    together each compile, and an edit to a helper in another file goes unnoticed.
    """

    dispatcher = numba.njit(nogil=True, error_model="numpy")(function)
    first, last = SHARED_CACHE_VERSIONS
    # Numba raises RuntimeError if it can write nowhere.
    with contextlib.suppress(RuntimeError):
        if first <= numba.version_info.short <= last:
            from pcadapt_core._native.shared_cache import share

            share(dispatcher)
        else:
            dispatcher = numba.njit(nogil=True, error_model="numpy", cache=True)(function)
    return cast(F, dispatcher)


def inlined(function: F) -> F:
    """Compile a small helper into the body of each compiled caller.

    As an `njit` function it would be compiled anew for each constant that it is called with.
    """
    return cast(F, register_jitable(forceinline=True, error_model="numpy")(function))
