"""Reading and writing PLINK 1's binary file set."""

from pathlib import Path

import pandas as pd

from pcadapt_core.common.errors import InputError
from pcadapt_core.data.packed.bed_rows import bed_row_bytes, read_bed_rows, write_bed_rows
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.data.packed.memory import require_memory
from pcadapt_core.formats.genotypes import plink_tables
from pcadapt_core.formats.genotypes.bed import bed_files
from pcadapt_core.formats.genotypes.options import FormatOptions
from pcadapt_core.formats.text import require_file

_MAGIC, _MAGIC_BY_INDIVIDUAL = b"\x6c\x1b\x01", b"\x6c\x1b\x00"


def read_bed(path: Path, options: FormatOptions) -> Genotypes:
    """Read a binary file set. Dosages count allele A1."""
    bed, bim, fam = bed_files(path)
    samples = plink_tables.read_fam(fam)
    width, size = bed_row_bytes(len(samples)), require_file(bed).stat().st_size
    require_memory(len(samples), size // width, 2, options.memory_gb)
    snps = plink_tables.read_snps(bim, plink_tables.BIM)
    with bed.open("rb") as file:
        magic = file.read(len(_MAGIC))
        if magic == _MAGIC_BY_INDIVIDUAL:
            raise InputError(
                f"{bed} is stored individual by individual; convert it with plink --make-bed"
            )
        if magic != _MAGIC:
            raise InputError(f"{bed} is not a PLINK .bed file")
        if size != 3 + len(snps) * width:
            raise InputError(
                f"{bed} has {size:,} bytes, but the {len(snps):,} SNPs of {bim.name} and the "
                f"{len(samples):,} individuals of {fam.name} need {3 + len(snps) * width:,}; "
                "a file is truncated, or they do not belong together"
            )
        return read_bed_rows(file, snps, samples)


def write_bed(genotypes: Genotypes, prefix: Path) -> None:
    """Write diploid genotypes as a binary file set, with populations as the family ids."""
    if genotypes.ploidy != 2:
        raise InputError(f"PLINK files hold diploid calls, not calls of ploidy {genotypes.ploidy}")
    with Path(f"{prefix}.bed").open("wb") as file:
        file.write(_MAGIC)
        write_bed_rows(genotypes, file)
    snps, samples = genotypes.snps.assign(cm=0), genotypes.samples
    bim = snps[["chrom", "id", "cm", "pos", "counted", "other"]]
    fam = pd.DataFrame({"family": samples.get("population", "0"), "id": samples["id"]})
    for table, suffix in ((bim, "bim"), (fam.assign(father=0, mother=0, sex=0, trait=-9), "fam")):
        table.to_csv(f"{prefix}.{suffix}", sep="\t", header=False, index=False)
