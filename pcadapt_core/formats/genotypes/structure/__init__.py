"""The input of STRUCTURE (Pritchard et al. 2000), in one row or two for each individual."""

import re
from dataclasses import dataclass
from pathlib import Path

from pcadapt_core.common.kinds import Whole
from pcadapt_core.common.options import option
from pcadapt_core.common.registry import Late
from pcadapt_core.formats.genotypes.description import Format
from pcadapt_core.formats.genotypes.options import AlleleOptions


@dataclass(frozen=True, kw_only=True)
class StructureOptions(AlleleOptions):
    leading_columns: int | None = option(
        None, Whole(1), "the columns before the first allele (default: told from the file)"
    )


def _recognises(path: Path, start: str) -> bool:
    return re.match(r"# Stacks v.{0,20}Structure", start) is not None


FORMAT = Format(
    title="STRUCTURE",
    suffixes=(".str", ".stru", ".ustr", ".structure", ".structure.tsv", ".strct_in"),
    reader=Late(f"{__name__}.reader", "read_structure"),
    options=StructureOptions,
    recognises=_recognises,
    may_have_populations=True,
)
