"""Data with one known feature each, and short ways to ask what `find` made of it."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from pcadapt_core import Genotypes
from tests.synthetic import container, sample_ids, structured

PLANTED = 18


def clean(seed=0, **changes):
    """Three populations of 40 at 3,000 unlinked SNPs; the first `PLANTED` are selected."""
    return structured(seed, **{"sizes": (40, 40, 40), "n_snps": 3000, "planted": PLANTED} | changes)


def linked(seed=0, sweeps=(700, 2300), n_snps=4000):
    """Haplotypes whose alleles follow a Gaussian chain along the genome.

    At each of the `sweeps`, one haplotype of 21 SNPs has taken over a population.
    """
    rng, homes = np.random.default_rng(seed), np.repeat(np.arange(3), 40)
    ancestral = rng.uniform(0.2, 0.8, n_snps)
    ancestral[list(sweeps)] = 0.1
    frequencies = rng.beta(40 * ancestral, 40 * (1 - ancestral), (3, n_snps))
    latent = rng.standard_normal((n_snps, 2, len(homes)))
    for snp in range(1, n_snps):
        latent[snp] = 0.9 * latent[snp - 1] + np.sqrt(1 - 0.9**2) * latent[snp]
    alleles = latent < ndtri(frequencies[homes]).T[:, None]
    for home, site in enumerate(sweeps):
        swept = (homes == home) & (rng.random((2, len(homes))) < 0.97)
        haplotype = rng.random(21) < 0.5
        haplotype[10] = True
        alleles[site - 10 : site + 11, swept] = haplotype[:, None]
    return alleles.sum(axis=1).T, homes


def with_inversion(dosages, snps, seed=0):
    """Make `snps` follow one neutral haplotype, and return everybody's copies of it."""
    rng = np.random.default_rng(seed)
    copies = rng.binomial(2, 0.35, len(dosages))
    faithful = rng.random((len(dosages), len(snps))) < 0.95
    dosages[:, snps] = np.where(faithful, copies[:, None], dosages[:, snps])
    return copies


def described(dosages, homes, **columns):
    """Genotypes whose SNP table has these columns."""
    samples = pd.DataFrame({"id": sample_ids(len(homes)), "population": homes.astype(str)})
    return Genotypes.from_dosages(dosages, snps=pd.DataFrame(columns), samples=samples)


def labelled(dosages, homes, labels, **options):
    return container(dosages, homes if labels else None, **options)


def calls(result):
    return set(result.outliers().index)


def flagged(result, flag):
    return set(result.snps.index[result.snps["flags"].str.contains(flag, na=False)])


def set_aside(result):
    rows = result.samples[result.samples["status"] != "ok"]
    return dict(zip(rows["id"], rows["status"], strict=True))


def warns(result, *words):
    return any(all(word in warning for word in words) for warning in result.warnings)
