"""The flags of `find`: those that any SNP may have, and those of outliers alone."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.data.interface import SnpData
from pcadapt_core.methods.find import FindOptions
from pcadapt_core.methods.find.artefacts import flag_artefacts
from pcadapt_core.methods.find.structure import FittedStructure
from pcadapt_core.methods.marks import FLAGS, Marks

_BLOCK_FLAGS = {"sex_linked": "sex_linked", "batch": "batch", "haplotype": "inversion"}


def standing_flags(data: SnpData, found: FittedStructure) -> tuple[Marks, NDArray[np.bool_]]:
    """Return the flags of the tested SNPs, and those SNPs that a flagged block explains."""
    marks = np.zeros(len(found.paralogs), np.uint16)
    for name, mask in found.special.items():
        marks[mask] |= FLAGS[name]
    explained = np.zeros(len(marks), bool)
    for block in found.blocks:
        if block.kind != "haplotype" or block.contig is None:
            # Sex linkage fades slowly, and not at the same place in every population.
            inside = block.extent(data, margin=0.5)
            marks[inside] |= FLAGS[_BLOCK_FLAGS[block.kind]]
            explained |= inside
    marks[found.paralogs & ~explained] |= FLAGS["paralog"]
    return marks, explained


def all_flags(
    data: SnpData, found: FittedStructure, columns: dict[str, NDArray[Any]], options: FindOptions
) -> tuple[Marks, list[str]]:
    """Return the flags of the tested SNPs, and the warnings about those of the outliers."""
    marks, explained = standing_flags(data, found)
    if not options.artefact_checks:
        return marks, []
    calls = np.flatnonzero((columns["qvalue"] < options.region_fdr) & ~explained)
    calls = calls[np.argsort(-columns["neg_log10_p"][calls], kind="stable")]
    flagged, warnings = flag_artefacts(data, found, calls, columns["factor"][calls] - 1)
    for name, snps in flagged.items():
        marks[snps] |= FLAGS[name]
    return marks, warnings
