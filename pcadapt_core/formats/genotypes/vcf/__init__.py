"""VCF, plain or compressed."""

FIXED_COLUMNS = 9
"""CHROM to FORMAT."""
