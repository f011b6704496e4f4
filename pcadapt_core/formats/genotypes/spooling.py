"""What a reader that streams is given besides its options."""

from collections.abc import Callable
from dataclasses import dataclass, field

from pcadapt_core._native.workers import Workers
from pcadapt_core.data.disk.files import InMemory, Store


@dataclass(frozen=True)
class Spooling:
    """Where the records go, the threads that may parse them, and whom to tell the share read."""

    store: Store = field(default_factory=InMemory)
    workers: Workers = field(default_factory=Workers)
    tell: Callable[[float], None] = lambda share: None
