"""The table of formats. Each module describes its own in `FORMAT`, and only names its reader."""

from pcadapt_core.common.registry import Registry
from pcadapt_core.formats.genotypes.description import Format

FORMATS: Registry[Format] = Registry(
    "FORMAT",
    {
        "vcf": "pcadapt_core.formats.genotypes.vcf",
        "bcf": "pcadapt_core.formats.genotypes.bcf",
        "bed": "pcadapt_core.formats.genotypes.bed",
        "ped": "pcadapt_core.formats.genotypes.ped",
        "raw": "pcadapt_core.formats.genotypes.raw",
        "pgen": "pcadapt_core.formats.genotypes.pgen",
        "eigenstrat": "pcadapt_core.formats.genotypes.eigenstrat",
        "genepop": "pcadapt_core.formats.genotypes.genepop",
        "structure": "pcadapt_core.formats.genotypes.structure",
        "hapmap": "pcadapt_core.formats.genotypes.hapmap",
        "dart": "pcadapt_core.formats.genotypes.dart",
        "beagle": "pcadapt_core.formats.genotypes.beagle",
        "sync": "pcadapt_core.formats.genotypes.sync",
        "baypass": "pcadapt_core.formats.genotypes.baypass",
        "bayescan": "pcadapt_core.formats.genotypes.bayescan_counts",
        "frequencies": "pcadapt_core.formats.genotypes.frequencies",
        "geno": "pcadapt_core.formats.genotypes.bare:GENO",
        "pcadapt": "pcadapt_core.formats.genotypes.bare:PCADAPT",
        "lfmm": "pcadapt_core.formats.genotypes.bare:LFMM",
        "012": "pcadapt_core.formats.genotypes.vcftools",
        "table": "pcadapt_core.formats.genotypes.table",
    },
)
