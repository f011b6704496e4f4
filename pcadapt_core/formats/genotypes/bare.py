"""Matrices of dosages without any names."""

from pcadapt_core.common.registry import Late
from pcadapt_core.formats.genotypes.description import Format
from pcadapt_core.formats.genotypes.options import BareMatrixOptions

_READERS = "pcadapt_core.formats.genotypes.matrices"

GENO = Format(
    title="LEA's geno",
    suffixes=(".geno",),
    reader=Late(_READERS, "read_geno"),
    options=BareMatrixOptions,
)
"""LEA's .geno: a line per SNP, and a digit per individual."""

PCADAPT = Format(
    title="pcadapt's matrix",
    suffixes=(".pcadapt",),
    reader=Late(_READERS, "read_pcadapt"),
    options=BareMatrixOptions,
)
"""The matrix of R's pcadapt: a line per SNP."""

LFMM = Format(
    title="LEA's lfmm",
    suffixes=(".lfmm",),
    reader=Late(_READERS, "read_lfmm"),
    options=BareMatrixOptions,
)
"""LEA's .lfmm: a line per individual."""
