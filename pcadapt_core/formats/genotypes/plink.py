"""Reading and writing PLINK 1's binary file set."""

from pathlib import Path

import pandas as pd

from pcadapt_core.common.messages import InputError
from pcadapt_core.data.disk.genotypes import DiskGenotypes
from pcadapt_core.data.disk.spool import Spool
from pcadapt_core.data.packed.bed_rows import bed_row_bytes, write_bed_rows
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.formats.genotypes import plink_tables
from pcadapt_core.formats.genotypes.options import FormatOptions
from pcadapt_core.formats.genotypes.recognising import bed_files
from pcadapt_core.formats.genotypes.spooling import Spooling
from pcadapt_core.formats.text import require_file

_MAGIC, _MAGIC_BY_INDIVIDUAL = b"\x6c\x1b\x01", b"\x6c\x1b\x00"


def read_bed(path: Path, options: FormatOptions, spooling: Spooling) -> DiskGenotypes:
    """Read the tables of a binary file set; the calls stay where they are. They count A1."""
    bed, bim, fam = bed_files(path)
    samples = plink_tables.read_fam(fam)
    width, size = bed_row_bytes(len(samples)), require_file(bed).stat().st_size
    spool = Spool(bim, samples, spooling.store, options.memory_gb)
    spool.require_memory(size // width, 2)
    for batch in plink_tables.bim_batches(bim, spooling.workers):
        spool.add(batch, None)
        spooling.tell(spool.n_snps * width / max(size, 1))
    spool.calls_lie_in_bed(bed, len(_MAGIC))
    genotypes = spool.finish({})
    with bed.open("rb") as file:
        magic = file.read(len(_MAGIC))
    if magic == _MAGIC_BY_INDIVIDUAL:
        raise InputError(
            f"{bed} is stored individual by individual; convert it with plink --make-bed"
        )
    if magic != _MAGIC:
        raise InputError(f"{bed} is not a PLINK .bed file")
    if size != (needed := len(_MAGIC) + spool.n_snps * width):
        raise InputError(
            f"{bed} has {size:,} bytes, but the {spool.n_snps:,} SNPs of {bim.name} and the "
            f"{len(samples):,} individuals of {fam.name} need {needed:,}; "
            "a file is truncated, or they do not belong together"
        )
    return genotypes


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
