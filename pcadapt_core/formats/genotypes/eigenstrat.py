"""EIGENSOFT's text format: a .geno matrix, with tables of its SNPs and individuals."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from pcadapt_core.common.messages import InputError, listing
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.formats.genotypes import plink_tables
from pcadapt_core.formats.genotypes.collect import named_samples
from pcadapt_core.formats.genotypes.matrices import read_geno
from pcadapt_core.formats.genotypes.options import BareMatrixOptions
from pcadapt_core.formats.genotypes.recognising import eigenstrat_files
from pcadapt_core.formats.remarks import Remarks
from pcadapt_core.formats.text import TextFile

# The alleles are optional. Dosages count the first, which EIGENSOFT calls the reference.
_SNP_COLUMNS = {6: ("id", "chrom", "", "pos", "counted", "other"), 4: ("id", "chrom", "", "pos")}
_IGNORED = "Ignore"


def read_eigenstrat(path: Path, options: BareMatrixOptions) -> Genotypes:
    geno, snp, ind = eigenstrat_files(path)
    with geno.open("rb") as file:
        if file.read(5).startswith((b"GENO", b"TGENO")):
            raise InputError(
                f"{geno} is packed; write it as EIGENSTRAT or PACKEDPED with EIGENSOFT's convertf"
            )
    snps, samples = plink_tables.read_snps(snp, _SNP_COLUMNS), _read_ind(ind)
    named = options if options.sample_ids else replace(options, sample_ids=ind)
    genotypes = read_geno(geno, named)
    if (genotypes.n_snps, genotypes.n_samples) != (len(snps), len(samples)):
        raise InputError(
            f"{geno} has {genotypes.n_snps:,} SNPs of {genotypes.n_samples:,} individuals, but "
            f"{snp.name} has {len(snps):,} and {ind.name} {len(samples):,}; a file is truncated, "
            "or they do not belong together. --format geno reads the first alone"
        )
    samples = genotypes.samples.assign(population=samples["population"])
    return _without_ignored(replace(genotypes, snps=snps, samples=samples), ind)


def _read_ind(path: Path) -> pd.DataFrame:
    file = TextFile(path)
    rows = [fields for _, fields in plink_tables.fields_of(file, file.lines(), 3)]
    return named_samples(path, [row[0] for row in rows]).assign(population=[row[2] for row in rows])


def _without_ignored(genotypes: Genotypes, ind: Path) -> Genotypes:
    """Leave out the individuals that EIGENSOFT's programs do."""
    is_ignored = (genotypes.samples["population"] == _IGNORED).to_numpy()
    if not is_ignored.any():
        return genotypes
    if is_ignored.all():
        raise InputError(f"{ind} labels every individual {_IGNORED}")
    ignored, remarks = genotypes.samples["id"][is_ignored].tolist(), Remarks()
    remarks.warn(f"{listing(ignored)} was left out, as {ind.name} has the label {_IGNORED}.")
    kept = genotypes.take_samples(np.flatnonzero(~is_ignored))
    return remarks.added_to(replace(kept, source=kept.source | {"removed_samples": ignored}))
