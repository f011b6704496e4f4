"""Refusing a job that will not fit in memory before it starts to swap."""

from pcadapt_core._native.machine import GB
from pcadapt_core.common.errors import InputError
from pcadapt_core.data.packed import packing

# Measured on the factor model, the hungriest scan, with up to 10 factors: the libraries, then the
# tables and working arrays of each SNP and individual. The calls are held twice, as read and tiled.
_FIXED, _PER_SNP, _PER_SAMPLE, _COPIES = 0.3 * GB, 550, 6000, 2


def estimate_gb(n_samples: int, n_snps: int, ploidy: int) -> float:
    """Return the peak memory of reading and scanning such a data set."""
    per_snp = _COPIES * packing.row_bytes(n_samples, ploidy) + _PER_SNP
    return (_FIXED + n_snps * per_snp + n_samples * _PER_SAMPLE) / GB


def require_memory(n_samples: int, n_snps: int, ploidy: int, limit_gb: float) -> None:
    needed = estimate_gb(n_samples, n_snps, ploidy)
    if needed > limit_gb:
        raise InputError(
            f"about {n_samples:,} individuals x {n_snps:,} SNPs need about {needed:.2f} GB of "
            f"memory, but the limit is {limit_gb:.2f} GB. Scan fewer SNPs, or raise --memory-gb "
            "(by default, what is free and what the job's limits leave)"
        )
