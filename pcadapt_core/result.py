"""The result that every scan returns."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class ScanResult:
    """The tables and the record of one scan.

    Attributes
    ----------
    method
        The name of the scan.
    snps
        One row per input record: `record` (from 1), `chrom`, `pos`, `id`, `status`, `score` (larger
        is more outlying), then the method's own columns, all missing unless `status` is "ok".
    factors
        One row per individual: the sample table, then `factor_1` to `factor_K` where the method
        has factors.
    parameters
        Every option that applies to the method, as given or by default.
    estimates
        Fitted values and diagnostics, as JSON values.
    warnings
        Sentences that the user should read before trusting the result.
    source
        What was read: the `source` of the genotypes, with `n_samples`, `n_snps` and `ploidy`.
    k_curve
        If K was chosen from the data, one row per candidate: `K`, `mse`, `eigenvalue`,
        `noise_threshold`, `p_value` and `chosen`.
    """

    method: str
    snps: pd.DataFrame
    factors: pd.DataFrame
    parameters: dict[str, Any]
    estimates: dict[str, Any]
    warnings: list[str] = field(default_factory=list)
    source: dict[str, Any] = field(default_factory=dict)
    k_curve: pd.DataFrame | None = None

    def __repr__(self) -> str:
        return f"<ScanResult: {self.method}, {len(self.snps)} SNPs, {len(self.warnings)} warnings>"

    @property
    def status_counts(self) -> dict[str, int]:
        """The number of records with each status."""
        counts = self.snps["status"].value_counts()
        return {str(status): int(count) for status, count in counts.items() if count}
