"""The kinds of data behind one interface, with their SNP and sample tables."""

LEAST_DEPTH = 4
"""With fewer reads, a pool's frequency is too often 0 or 1 for any normal law to describe it."""

FIT_SNPS = 100_000
"""By default, more tested SNPs than this are streamed, and about this many shape the fit."""
