"""Allele frequencies of pools: a bare matrix as R's pcadapt takes it, or a table with names."""

import re
from dataclasses import dataclass
from pathlib import Path

from pcadapt_core.common.registry import Late
from pcadapt_core.formats.genotypes.description import Format
from pcadapt_core.formats.genotypes.options import TableOptions, UnnamedOptions, UnplacedOptions

FREQUENCY = re.compile(r"0|1|0?[.,]\d+|1[.,]0+|\d([.,]\d+)?[eE]-\d+|NA|NaN|nan")
_FRACTION = re.compile(r"0?\.\d*[1-9]")
_CHARACTERS_SEEN = 4000


@dataclass(frozen=True, kw_only=True)
class FrequencyOptions(UnplacedOptions, UnnamedOptions, TableOptions):
    pass


def _recognises(path: Path, start: str) -> bool:
    cells = re.split(r"[\s,;]+", start[:_CHARACTERS_SEEN])[:-1]
    return all(map(FREQUENCY.fullmatch, cells)) and any(map(_FRACTION.match, cells))


FORMAT = Format(
    title="allele frequencies of pools",
    suffixes=(".freq",),
    reader=Late(f"{__name__}.reader", "read_frequencies"),
    options=FrequencyOptions,
    recognises=_recognises,
    may_have_populations=True,
)
