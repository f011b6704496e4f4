"""Threads for compiled kernels.

A kernel takes a range of items and writes each item's result to a place of its own, so that results
do not depend on how the range is split.
"""

import contextlib
import itertools
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

# Waking a thread takes about as long as this many table look-ups.
_LEAST_WORK = 400_000
# Long jobs come in several pieces per thread, so that a thread on a busy core holds nobody up.
_PIECES, _PIECE_WORK = 8, 20


class Workers:
    """A pool whose threads start when first needed, and end when it is collected."""

    def __init__(self, threads: int = 1) -> None:
        self.threads = threads
        self._pool = ThreadPoolExecutor(threads)

    def __reduce__(self) -> tuple[Any, ...]:
        return Workers, (self.threads,)

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """Yield the results in order, working only a few items ahead. Errors come in order too."""
        if self.threads == 1:
            yield from map(function, items)
            return
        waiting = deque[Future[Result]]()
        try:
            for future in self._submitted(function, items):
                waiting.append(future)
                if len(waiting) > self.threads + 1:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        finally:
            for future in waiting:
                future.cancel()

    @contextlib.contextmanager
    def beside(self, job: Callable[[], Result]) -> Iterator[Future[Result]]:
        """Do a job while the block runs or, with one thread, before it. It is done afterwards."""
        if self.threads == 1:
            done = Future[Result]()
            done.set_result(job())
            yield done
            return
        with ThreadPoolExecutor(1) as other:
            yield other.submit(job)

    def _submitted(
        self, function: Callable[[Item], Result], items: Iterable[Item]
    ) -> Iterator[Future[Result]]:
        try:
            for item in items:
                yield self._pool.submit(function, item)
        except Exception as error:
            failed = Future[Result]()
            failed.set_exception(error)
            yield failed

    def run(self, kernel: Callable[..., None], items: int, work: int, *args: Any) -> None:
        """Call `kernel(start, stop, *args)` to cover `items`, which take `work` look-ups in all."""
        threads = min(self.threads, items, work // _LEAST_WORK)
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
