"""PoPoolation2's synchronised pileup: the reads of each base in each pool."""

import re
from dataclasses import dataclass
from pathlib import Path

from pcadapt_core.common.registry import Late
from pcadapt_core.formats.genotypes.description import Format
from pcadapt_core.formats.genotypes.options import PoolOptions, UnnamedOptions

_RECORD = re.compile(r"^[^\t\n]{1,200}[\t ]\d+[\t ][A-Za-z][\t ]\d+(:\d+){5}\s", re.MULTILINE)


@dataclass(frozen=True, kw_only=True)
class SyncOptions(UnnamedOptions, PoolOptions):
    pass


def _recognises(path: Path, start: str) -> bool:
    return _RECORD.search(start[:20_000]) is not None


FORMAT = Format(
    title="PoPoolation2 sync",
    suffixes=(".sync",),
    reader=Late(f"{__name__}.reader", "read_sync"),
    options=SyncOptions,
    recognises=_recognises,
    may_have_populations=True,
)
