"""Numbers that several tests share."""

COMMON_MAF = 0.05
"""Rarer alleles are scored, but shape neither the components nor the null distribution.

They have little room to drift, so a sample full of them would make every common SNP an outlier.
"""
DEFAULT_FDR = 0.1
DIPLOID = 2
MAD_TO_SD = 1.4826
"""The standard deviation of a normal distribution, over its median absolute deviation."""
ANSCOMBE = 3 / 8
"""Added to both alleles' counts, it evens the variance of arcsin sqrt(p) (Anscombe 1948)."""
