"""The kinds of data behind one interface, with their SNP and sample tables."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

LEAST_DEPTH = 4
"""With fewer reads, a pool's frequency is too often 0 or 1 for any normal law to describe it."""

FIT_SNPS = 100_000
"""By default, more tested SNPs than this are streamed, and about this many shape the fit."""


@dataclass(frozen=True)
class Need:
    """Something that a test or a check needs of `SnpData`. The `words` follow "needs"."""

    words: str
    is_met: Callable[[Any], bool]


INDIVIDUALS = Need("individuals", attrgetter("has_individuals"))
