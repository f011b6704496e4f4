"""What `find` looks for besides selection. `interface` says when a check is asked what.

Within a stage the checks run in this order, which is also that of their flags and warnings.
"""

from typing import Any

from pcadapt_core.common.registry import Registry

CHECKS: Registry[Any] = Registry(
    "CHECK",
    {
        "call_rate": "pcadapt_core.checks.call_rate",
        "contamination": "pcadapt_core.checks.contamination",
        "relatives": "pcadapt_core.checks.relatives",
        "pca_outliers": "pcadapt_core.checks.pca_outliers",
        "chromosomes": "pcadapt_core.checks.chromosomes",
        "batches": "pcadapt_core.checks.batches",
        "paralogs": "pcadapt_core.checks.paralogs",
        "null_alleles": "pcadapt_core.checks.null_alleles",
        "strand_flips": "pcadapt_core.checks.strand_flips",
        "ld_blocks": "pcadapt_core.checks.ld_blocks",
        "unmapped_blocks": "pcadapt_core.checks.unmapped_blocks",
    },
)
"""Classes of `interface.Check`. The help reads this table, and so it loads none of them."""
