"""Refusing a job that will not fit in memory before it starts to swap."""

from pcadapt_core._native.machine import GB
from pcadapt_core.common.messages import InputError
from pcadapt_core.data import FIT_SNPS
from pcadapt_core.data.packed import packing

# Measured on the factor model, the hungriest scan, with up to 10 factors: the libraries, then the
# tables and working arrays of each SNP and individual. The calls are held up to three times.
_FIXED, _PER_SNP, _PER_SAMPLE, _COPIES = 0.3 * GB, 550, 6000, 3
# A scan that streams holds a few numbers for each SNP, and copies of the calls of its sample.
_STREAMED_FIXED, _STREAMED_PER_SNP, _SAMPLE_COPIES = 0.45 * GB, 45, 5


def estimate_gb(n_samples: int, n_snps: int, ploidy: int, *, streamed: bool = False) -> float:
    """Return the peak memory of reading and scanning such a data set."""
    row = packing.row_bytes(n_samples, ploidy)
    needed = _FIXED + n_snps * (_COPIES * row + _PER_SNP)
    if streamed and n_snps > FIT_SNPS:
        sample = FIT_SNPS * _SAMPLE_COPIES * row
        needed = min(needed, _STREAMED_FIXED + sample + n_snps * _STREAMED_PER_SNP)
    return (needed + n_samples * _PER_SAMPLE) / GB


def require_memory(
    n_samples: int, n_snps: int, ploidy: int, limit_gb: float, *, streamed: bool = False
) -> None:
    needed = estimate_gb(n_samples, n_snps, ploidy, streamed=streamed)
    if needed > limit_gb:
        would_fit = estimate_gb(n_samples, n_snps, ploidy, streamed=True) <= limit_gb
        other_way = ". pcadapt find would not load them whole, from .bed, .pgen, VCF or BCF"
        raise InputError(
            f"about {n_samples:,} individuals x {n_snps:,} SNPs need about {needed:.2f} GB of "
            f"memory, but the limit is {limit_gb:.2f} GB. Scan fewer SNPs, or raise --memory-gb "
            f"(by default, what is free and what the job's limits leave){other_way * would_fit}"
        )
