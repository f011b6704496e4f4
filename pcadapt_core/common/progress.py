"""Telling how far a long step has come, and how long the rest will take."""

import contextlib
import logging
import sys
from collections.abc import Callable, Iterator
from time import monotonic

# In seconds. A terminal gets a bar, and a log gets lines.
_BAR_AFTER, _LINE_EVERY = 1.0, 30.0
_BAR = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"
_LOG = logging.getLogger(__name__)

Progress = Callable[[int, int], None]
"""Told the units of work that are done, and their total."""


@contextlib.contextmanager
def long_step(name: str) -> Iterator[Callable[[float], None]]:
    """Yield a function to tell the share that is done. It shows if the log shows information."""
    if _LOG.isEnabledFor(logging.INFO) and sys.stderr.isatty():
        from tqdm import tqdm

        with tqdm(desc=name, total=1, leave=False, delay=_BAR_AFTER, bar_format=_BAR) as bar:

            def move(share: float) -> None:
                bar.update(min(share, 1) - bar.n)

            yield move
        return
    began = last = monotonic()

    def tell(share: float) -> None:
        nonlocal last
        if 0 < share < 1 and (now := monotonic()) - last >= _LINE_EVERY:
            last, left = now, (now - began) * (1 - share) / share
            in_words = f"{left:.0f} s" if left < 100 else f"{left / 60:.0f} min"
            _LOG.info("%s: %.0f%%, about %s left.", name, 100 * share, in_words)

    yield tell
