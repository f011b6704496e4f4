"""Threads for compiled kernels.

A kernel takes a range of items and writes each item's result to a place of its own, so that results
do not depend on how the range is split.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

# Waking a thread takes about as long as this many table look-ups.
_LEAST_WORK = 400_000


class Workers:
    """A pool whose threads start when first needed, and end when it is collected."""

    def __init__(self, threads: int = 1) -> None:
        self._threads = threads
        self._pool = ThreadPoolExecutor(max(1, threads - 1))

    def run(self, kernel: Callable[..., None], items: int, work: int, *args: Any) -> None:
        """Call `kernel(start, stop, *args)` to cover `items`, which take `work` look-ups in all."""
        parts = min(self._threads, items, work // _LEAST_WORK)
        if parts <= 1:
            kernel(0, items, *args)
            return
        edges = [items * part // parts for part in range(parts + 1)]
        others = [self._pool.submit(kernel, *edges[i : i + 2], *args) for i in range(1, parts)]
        kernel(0, edges[1], *args)
        for other in others:
            other.result()
