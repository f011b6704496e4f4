"""The kinds of data behind one interface, with their SNP and sample tables."""

LEAST_DEPTH = 4
"""With fewer reads, a pool's frequency is too often 0 or 1 for any normal law to describe it."""
