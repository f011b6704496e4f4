"""Stand-in genotypes, drawn from the allele counts of real populations.

They have real frequencies, but neither linkage disequilibrium nor individual admixture.
"""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.data.interface import block_slices
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.data.tables import sample_table, snp_table


def draw_stand_in(counts_path: Path, snps_path: Path, seed: int) -> Genotypes:
    """Draw each diploid individual binomially from its population, at the SNPs with a position.

    `counts_path` is a NumPy archive with `count` and `total` (SNPs, populations), `population` and
    `n_individuals`. `snps_path` is a TSV whose columns are id, contig, position and two alleles.
    """
    names = ["id", "chrom", "pos", "counted", "other"]
    snps = pd.read_csv(snps_path, sep="\t", header=0, names=names, dtype={"chrom": str})
    placed = snps["pos"].notna().to_numpy()
    with np.load(counts_path) as archive:
        count, total = archive["count"][placed], archive["total"][placed]
        homes = np.repeat(np.arange(count.shape[1]), archive["n_individuals"])
        samples = pd.DataFrame({"population": archive["population"][homes]})
    rng = np.random.default_rng(seed)

    def draw(block: slice) -> NDArray[np.int8]:
        frequency = (count[block] / total[block].clip(1)).astype(np.float32)[:, homes]
        dosages = (rng.random((2, *frequency.shape), np.float32) < frequency).sum(0, dtype=np.int8)
        dosages[total[block][:, homes] == 0] = -1
        return dosages

    return Genotypes.from_blocks(
        map(draw, block_slices(len(count), len(homes))),
        snp_table(len(count), snps[placed]),
        sample_table(len(homes), samples),
    )


def with_sites(samples: pd.DataFrame, sites_path: Path, aliases: Mapping[str, str]) -> pd.DataFrame:
    """Add coordinates from a TSV with `Population`, `Longitude` and `Latitude`.

    A population's row is the one named in `aliases`, or else by its name up to an underscore.
    """
    sites = pd.read_csv(sites_path, sep="\t", index_col="Population")
    rows = sites.reindex([aliases.get(name, name.split("_")[0]) for name in samples["population"]])
    return samples.assign(
        longitude=rows["Longitude"].to_numpy(), latitude=rows["Latitude"].to_numpy()
    )
