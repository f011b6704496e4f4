"""Threads for compiled kernels.

A kernel takes a range of items and writes each item's result to a place of its own, so that results
do not depend on how the range is split.
"""

import itertools
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

# Waking a thread takes about as long as this many table look-ups.
_LEAST_WORK = 400_000
# Long jobs come in several pieces per thread, so that a thread on a busy core holds nobody up.
_PIECES, _PIECE_WORK = 8, 20


class Workers:
    """A pool whose threads start when first needed, and end when it is collected."""

    def __init__(self, threads: int = 1) -> None:
        self._threads = threads
        self._pool = ThreadPoolExecutor(max(1, threads - 1))

    def run(self, kernel: Callable[..., None], items: int, work: int, *args: Any) -> None:
        """Call `kernel(start, stop, *args)` to cover `items`, which take `work` look-ups in all."""
        threads = min(self._threads, items, work // _LEAST_WORK)
        if threads <= 1:
            kernel(0, items, *args)
            return
        each = min(_PIECES, max(1, work // (threads * _PIECE_WORK * _LEAST_WORK)))
        pieces = min(items, threads * each)
        ranges = iter(list(itertools.pairwise(items * i // pieces for i in range(pieces + 1))))

        def take_pieces() -> None:
            for start, stop in ranges:
                kernel(start, stop, *args)

        others = [self._pool.submit(take_pieces) for _ in range(threads - 1)]
        take_pieces()
        for other in others:
            other.result()
