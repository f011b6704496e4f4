"""A small genome that is streamed, since few of its SNPs are to be fitted."""

import numpy as np
import pandas as pd

from tests.making import linked, with_inversion
from tests.synthetic import write_pops, write_vcf

N_SNPS, SWEEPS, FIT_SNPS = 9000, (700, 4300), 2000
INVERSION, X, MONOMORPHIC, RARE = np.arange(6500, 6900), np.arange(8700, N_SNPS), 5, 11
CONTIGS = np.repeat(["chr1", "chr2", "chr3", "chrX"], [3000, 3000, 2700, 300])


def messy(seed=0):
    """Two sweeps, an inversion, an X, missing calls on one contig, and a duplicate of the first."""
    dosages, homes = linked(seed, SWEEPS, N_SNPS)
    with_inversion(dosages, INVERSION)
    rng = np.random.default_rng(seed)
    dosages[:, 3000:3500][rng.random((len(homes), 500)) < 0.1] = -1
    dosages[:, [MONOMORPHIC, RARE]] = 0
    dosages[7, RARE] = 1
    snps = pd.DataFrame({"chrom": CONTIGS, "pos": 1000 * np.arange(1, N_SNPS + 1)})
    snps["id"] = [f"rs{at}" for at in range(N_SNPS)]
    return np.vstack([dosages, dosages[:1]]), np.append(homes, 0), snps


def write_by_contig(folder):
    """Return the VCFs and the table of populations."""
    dosages, homes, snps = messy()
    files = [
        write_vcf(folder / f"{name}.vcf", dosages[:, part.index], snps=part)
        for name, part in snps.groupby("chrom")
    ]
    return files, write_pops(folder / "pops.tsv", homes)


def tables(folder):
    found = {path.name: path.read_bytes() for path in folder.iterdir()}
    return {name: data for name, data in found.items() if name.endswith((".tsv", ".txt", ".bed"))}
