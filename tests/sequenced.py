"""Reads of the individuals in `synthetic`, and writers that owe nothing to the package."""

import numpy as np
import pandas as pd

from pcadapt_core import Likelihoods, Pools
from tests.synthetic import sample_ids, snp_frame

ERROR = 0.005


def pooled(dosages, homes, depth, seed=0):
    """Return (pools, SNPs) reads of the counted allele, and depths. `depth` is broadcast."""
    rng = np.random.default_rng(seed)
    frequency = np.array([dosages[homes == home].mean(axis=0) / 2 for home in np.unique(homes)])
    total = rng.poisson(depth, frequency.shape)
    return rng.binomial(total, frequency), total


def as_pools(dosages, homes, depth, *, placed=False, seed=0):
    snps = snp_frame(dosages.shape[1]) if placed else None
    counts = pooled(dosages, homes, depth, seed)
    return Pools.from_counts(*counts, pool_size=np.bincount(homes), snps=snps)


def likelihoods_of(dosages, depth, seed=0):
    """Return (individuals, SNPs, 3) likelihoods that sum to 1. `depth` is broadcast."""
    rng = np.random.default_rng(seed)
    total = rng.poisson(depth, dosages.shape)
    chances = np.array([ERROR, 0.5, 1 - ERROR])
    counted = rng.binomial(total, np.interp(dosages, [0, 1, 2], chances))
    values = chances ** counted[..., None] * (1 - chances) ** (total - counted)[..., None]
    return values / values.sum(axis=2, keepdims=True)


def as_likelihoods(values, homes=None, snps=None):
    samples = pd.DataFrame({"id": sample_ids(len(values))})
    if homes is not None:
        samples["population"] = [f"pop{home}" for home in homes]
    return Likelihoods.from_array(values, samples=samples, snps=snps)


def write_lines(path, rows, divider="\t"):
    path.write_text("".join(divider.join(map(str, row)) + "\n" for row in rows))
    return path


def write_sync(path, counted, total, names=None):
    """The reference is A, and the counted allele is G."""
    header = [["#chr", "pos", "ref", *names]] if names else []
    sites = snp_frame(counted.shape[1]).itertuples()
    rows = [
        [site.chrom, site.pos, "A", *(f"{n - a}:0:0:{a}:0:0" for a, n in zip(x, y, strict=True))]
        for site, x, y in zip(sites, counted.T, total.T, strict=True)
    ]
    return write_lines(path, header + rows)


def write_baypass(path, counted, total):
    pairs = np.stack([counted.T, total.T - counted.T], axis=2)
    return write_lines(path, pairs.reshape(len(pairs), -1), " ")


def write_bayescan(path, counted, total):
    rows = [[f"[loci]={counted.shape[1]}"], [], [f"[populations]={len(counted)}"]]
    for number, counts in enumerate(zip(counted, total, strict=True), start=1):
        rows += [[], [f"[pop]={number}"]]
        rows += [[i + 1, n, 2, a, n - a] for i, (a, n) in enumerate(zip(*counts, strict=True))]
    return write_lines(path, rows, "  ")


def write_vcf(path, keys, cells, ids=None, alt="G"):
    """`cells` has a list of the samples' fields for each record."""
    header = "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT"
    rows = [["##fileformat=VCFv4.2"], [*header.split(), *(ids or sample_ids(len(cells[0])))]]
    for site, fields in zip(snp_frame(len(cells)).itertuples(), cells, strict=True):
        rows.append([site.chrom, site.pos, site.id, "A", alt, ".", "PASS", ".", keys, *fields])
    return write_lines(path, rows)


def write_beagle(path, values):
    header = ["marker", "allele1", "allele2", *np.repeat(sample_ids(len(values)), 3)]
    rows = [
        [f"{site.chrom}_{site.pos}", 0, 2, *(f"{value:.6f}" for value in of_snp.ravel())]
        for site, of_snp in zip(
            snp_frame(values.shape[1]).itertuples(), values.swapaxes(0, 1), strict=True
        )
    ]
    return write_lines(path, [header, *rows])


def linked(n_blocks=300, length=10, sizes=(40,) * 6, seed=0):
    """Blocks of nearly identical SNPs, 1,000 bases apart. Block 100 is swept in population 0."""
    rng = np.random.default_rng(seed)
    ancestral = rng.uniform(0.15, 0.85, n_blocks)
    ancestral[100] = 0.1
    frequency = rng.beta(30 * ancestral, 30 * (1 - ancestral), (len(sizes), n_blocks))
    frequency[0, 100] = 0.98
    homes = np.repeat(np.arange(len(sizes)), sizes)
    haplotypes = (rng.random((2, len(homes), n_blocks)) < frequency[homes]).repeat(length, axis=2)
    return (haplotypes ^ (rng.random(haplotypes.shape) < 0.02)).sum(axis=0), homes
