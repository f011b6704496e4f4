"""The data behind `numbers/`, which holds what release 1.1 (commit 030a137) gave for them.

They are drawn with `RandomState`, whose streams NumPy has frozen.
"""

import functools

import numpy as np
import pandas as pd
from scipy.special import ndtri

import pcadapt_core as pc

N_SNPS, SIZES = 4000, (30, 30, 30, 30)
HOMES = np.append(np.repeat(np.arange(len(SIZES)), SIZES), 0)
SAMPLES = pd.DataFrame(
    {"id": [f"ind{i}" for i in range(len(HOMES))], "population": [f"pop{h}" for h in HOMES]}
)
SNPS = pd.DataFrame(
    {
        "chrom": np.repeat(["chr1", "chr2", "chr3", "chrX"], [1400, 1400, 1000, 200]),
        "pos": 1000 * np.arange(1, N_SNPS + 1),
        "id": [f"rs{at}" for at in range(N_SNPS)],
        "counted": "A",
        "other": "G",
    }
)


@functools.cache
def genotypes():
    """Linked SNPs with three sweeps, an inversion, paralogs, null alleles and a duplicate."""
    rng, homes = np.random.RandomState(11), HOMES[:-1]
    ancestral = rng.beta(0.9, 0.9, N_SNPS).clip(0.02, 0.98)
    frequencies = rng.beta(30 * ancestral, 30 * (1 - ancestral), (len(SIZES), N_SNPS))
    latent = rng.standard_normal((N_SNPS, 2, len(homes)))
    for snp in range(1, N_SNPS):
        latent[snp] = 0.93 * latent[snp - 1] + np.sqrt(1 - 0.93**2) * latent[snp]
    alleles = latent < ndtri(frequencies[homes]).T[:, None]
    for home, site in enumerate((300, 1000, 2000)):
        swept = (homes == home) & (rng.rand(2, len(homes)) < 0.95)
        alleles[site : site + 21, swept] = (rng.rand(21) < 0.5)[:, None]
    dosages = alleles.sum(axis=1).T
    inverted = rng.rand(len(homes), 150) < 0.95
    copies = rng.binomial(2, 0.35, len(homes))[:, None]
    dosages[:, 3200:3350] = np.where(inverted, copies, dosages[:, 3200:3350])
    dosages[:, [600, 2500]] = (homes == 3)[:, None]
    dosages[:, 700] = np.where(homes == 1, -(rng.rand(len(homes)) < 0.5).astype(int), 2)
    dosages[:, 1500:1700][rng.rand(len(homes), 200) < 0.1] = -1
    return np.vstack([dosages, dosages[:1]])


def calls(snps=SNPS, samples=SAMPLES):
    return pc.Genotypes.from_dosages(genotypes(), snps=snps, samples=samples)


def dosages():
    blurred = (genotypes() + np.random.RandomState(12).normal(0, 0.03, N_SNPS)).clip(0, 2)
    values = np.where(genotypes() < 0, -1, blurred)
    return pc.Dosages.from_array(values, snps=SNPS, samples=SAMPLES)


def likelihoods():
    rng, chances = np.random.RandomState(13), np.array([0.005, 0.5, 0.995])
    depth = rng.poisson(4, genotypes().shape) * (genotypes() >= 0)
    counted = rng.binomial(depth, chances[genotypes()])[..., None]
    values = chances**counted * (1 - chances) ** (depth[..., None] - counted)
    return pc.Likelihoods.from_array(values, snps=SNPS, samples=SAMPLES)


def pools():
    rng, known = np.random.RandomState(14), np.ma.masked_less(genotypes()[:-1], 0)
    frequencies = np.array([part.mean(axis=0) / 2 for part in np.split(known, 8)])
    depth = rng.poisson(60, frequencies.shape)
    depth[:, [600, 2500]] *= 3
    return pc.Pools.from_counts(rng.binomial(depth, frequencies), depth, pool_size=15, snps=SNPS)


# That release tested single SNPs only.
find = functools.partial(pc.find, windows=False)

CASES = {
    "calls": lambda: find(calls()),
    "calls_without_map_or_labels": lambda: find(calls(None, None)),
    "streamed": lambda: find(calls(), fit_snps=1500),
    "streamed_without_map": lambda: find(calls(None), fit_snps=1500),
    "dosages": lambda: find(dosages()),
    "likelihoods": lambda: find(likelihoods()),
    "pools": lambda: find(pools()),
    "learned": lambda: pc.scan(calls(), "learned"),
    "learned_streamed": lambda: pc.scan(calls(), "learned", fit_snps=1500),
}
