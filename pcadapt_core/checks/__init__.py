"""What `find` looks for besides selection. `interface` says when a check is asked what.

Within a stage the checks run in this order, which is also that of their flags and warnings.
"""

from typing import Any

from pcadapt_core.common.registry import Registry

CHECKS: Registry[Any] = Registry(
    "CHECK",
    {
        "call_rate": "pcadapt_core.checks.call_rate:CallRate",
        "contamination": "pcadapt_core.checks.contamination:Contamination",
        "relatives": "pcadapt_core.checks.relatives:Relatives",
        "pca_outliers": "pcadapt_core.checks.pca_outliers:PcaOutliers",
        "chromosomes": "pcadapt_core.checks.chromosomes:Chromosomes",
        "batches": "pcadapt_core.checks.batches:Batches",
        "paralogs": "pcadapt_core.checks.paralogs:Paralogs",
        "null_alleles": "pcadapt_core.checks.null_alleles:NullAlleles",
        "strand_flips": "pcadapt_core.checks.strand_flips:StrandFlips",
        "ld_blocks": "pcadapt_core.checks.ld_blocks:LdBlocks",
        "unmapped_blocks": "pcadapt_core.checks.unmapped_blocks:UnmappedBlocks",
    },
)
"""Classes of `interface.Check`. The help reads this table, and so it loads none of them."""
