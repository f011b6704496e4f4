"""From the individuals kept after the forward phase to a data set and, apart from it, its truth."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.common.messages import InputError
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.stats.constants import COMMON_MAF
from pcadapt_core.study.simulate.model import Sampling

NEUTRAL = 0
_ALLELES = {"counted": "D", "other": "A"}  # Derived and ancestral.
# Two runs of one individual disagree at about this share of calls in reduced-representation data.
_DISCORDANCE = 0.01
# The chance that each foreign copy of the other allele turns a homozygous call heterozygous.
_LEAK = 0.25


def draw_sample(
    haplotypes: NDArray[np.uint8], sampling: Sampling, n_sets: int, loci_per_set: int, seed: int
) -> tuple[Genotypes, pd.DataFrame]:
    """Sample the (demes, individuals, 2, SNPs) output of `forward.evolve`.

    The truth has one row per SNP: `id`, `selected`, and `locus_set`, the number of its set of
    selected loci, or 0. Neither the ids nor, by default, the order of SNPs give it away.
    """
    rng = np.random.default_rng(seed)
    n_snps = haplotypes.shape[-1]
    shuffled = rng.permutation(n_snps)
    order = np.arange(n_snps) if sampling.block else shuffled
    sets = np.full(n_snps, NEUTRAL)
    sets[: n_sets * loci_per_set] = np.repeat(np.arange(1, n_sets + 1), loci_per_set)

    dosages, samples = _individuals(haplotypes, sampling, rng)
    snps = pd.DataFrame(_ALLELES, index=range(n_snps))
    if sampling.block:
        snps = snps.assign(chrom="1", pos=np.arange(1, n_snps + 1))
    genotypes = Genotypes.from_dosages(dosages[:, order], snps=snps, samples=samples)
    return genotypes, _truth(genotypes, sets[order])


def draw_linked_sample(
    haplotypes: NDArray[np.uint8],
    sampling: Sampling,
    loci: pd.DataFrame,
    seed: int,
    places: NDArray[np.void] | None = None,
) -> tuple[Genotypes, pd.DataFrame]:
    """Sample whole chromosomes, given each SNP's `chrom`, `pos`, `cm` and `locus_set`.

    The truth also has each SNP's `chrom`, and its `place` on the map in cM. The fields of the
    (demes, individuals) `places` join the sample table.
    """
    dosages, samples = _individuals(haplotypes, sampling, np.random.default_rng(seed))
    if places is not None:
        sampled = [deme[:size] for deme, size in zip(places, sampling.sizes, strict=True)]
        samples = samples.join(pd.DataFrame(np.concatenate(sampled)))
    if sampling.array_snps:
        loci = _on_array(dosages, loci, sampling.array_snps)
        dosages, loci = dosages[:, loci.index], loci.reset_index(drop=True)
    snps = loci[["chrom", "pos"]].assign(**_ALLELES)
    genotypes = Genotypes.from_dosages(dosages, snps=snps, samples=samples)
    truth = _truth(genotypes, loci["locus_set"].to_numpy())
    return genotypes, truth.assign(chrom=loci["chrom"], place=loci["cm"])


def _on_array(dosages: NDArray[np.int8], loci: pd.DataFrame, count: int) -> pd.DataFrame:
    """Keep common SNPs, evenly spread. No causal site is one, so the nearest carries its truth."""
    frequency = np.ma.masked_less(dosages, 0).mean(axis=0).filled(0) / 2
    is_causal = loci["locus_set"] != NEUTRAL
    usable = np.flatnonzero((np.minimum(frequency, 1 - frequency) >= COMMON_MAF) & ~is_causal)
    if len(usable) < count:
        raise InputError(f"only {len(usable)} SNPs are common enough for the array; raise 'snps'")
    array = loci.iloc[usable[np.arange(count) * len(usable) // count]].copy()
    for site in loci[is_causal].to_dict("records"):
        distance = (array["pos"][array["chrom"] == site["chrom"]] - site["pos"]).abs()
        array.loc[distance.idxmin(), "locus_set"] = site["locus_set"]
    return array


def _truth(genotypes: Genotypes, sets: NDArray[np.int64]) -> pd.DataFrame:
    return pd.DataFrame(
        {"id": genotypes.snps["id"], "selected": sets != NEUTRAL, "locus_set": sets}
    )


def _individuals(
    haplotypes: NDArray[np.uint8], sampling: Sampling, rng: np.random.Generator
) -> tuple[NDArray[np.int8], pd.DataFrame]:
    """Return the (individuals, SNPs) dosages, and the sample table."""
    demes = np.repeat(np.arange(len(sampling.sizes)), sampling.sizes)
    ranks = np.concatenate([np.arange(size) for size in sampling.sizes])
    dosages = haplotypes[demes, ranks].sum(axis=1, dtype=np.int8)
    for i in np.flatnonzero(ranks < sampling.admixed * np.array(sampling.sizes)[demes]):
        dosages[i] = _admixed(haplotypes, demes[i], rng)
    homes, flawed = flawed_individuals(haplotypes, sampling, rng)
    demes, dosages = np.array([*demes, *homes]), np.vstack([dosages, *flawed])
    dosages[rng.random(dosages.shape) < np.array(sampling.missing)[demes, None]] = -1

    samples = pd.DataFrame({"population": np.array(sampling.names)[demes]})
    if sampling.coordinates is not None:
        samples[["x", "y"]] = np.array(sampling.coordinates)[demes]
    if sampling.environment is not None:
        samples["environment"] = np.array(sampling.environment)[demes]
    return dosages, samples


def _admixed(
    haplotypes: NDArray[np.uint8], home: int, rng: np.random.Generator
) -> NDArray[np.int8]:
    """Draw flat Dirichlet ancestry, the largest share from `home`, then each allele's donor."""
    n_demes, n_kept, _, n_snps = haplotypes.shape
    shares = rng.dirichlet(np.ones(n_demes))
    shares = np.roll(shares, home - shares.argmax())
    donors = rng.choice(n_demes, (2, n_snps), p=shares), rng.integers(n_kept, size=(2, n_snps))
    alleles = haplotypes[*donors, np.arange(2)[:, None], np.arange(n_snps)]
    return alleles.sum(axis=0, dtype=np.int8)


def flawed_individuals(
    haplotypes: NDArray[np.uint8], sampling: Sampling, rng: np.random.Generator
) -> tuple[list[int], list[NDArray[np.int8]]]:
    """Return the deme and the dosages of each individual that is added to the sample.

    Duplicates repeat sampled individuals. The others come from those kept but not sampled: the
    siblings from the first deme, and each contaminant from the deme after its host's.
    """
    n_demes = len(haplotypes)
    demes, dosages = [], []
    for number in range(sampling.duplicates):
        deme, rank = number % n_demes, number // n_demes
        demes.append(deme)
        dosages.append(_called_again(haplotypes[deme, rank].sum(axis=0, dtype=np.int8), rng))
    for _ in range(sampling.siblings):
        demes.append(0)
        dosages.append(_gamete(haplotypes[0, -1], rng) + _gamete(haplotypes[0, -2], rng))
    for number in range(sampling.contaminated):
        deme, rank = number % n_demes, -3 - number // n_demes
        host = haplotypes[deme, rank].sum(axis=0, dtype=np.int8)
        foreign = haplotypes[(deme + 1) % n_demes, -1].sum(axis=0, dtype=np.int8)
        leaked = rng.random(len(host)) < _LEAK * np.abs(host - foreign)
        demes.append(deme)
        dosages.append(np.where(leaked, np.int8(1), host))
    return demes, dosages


def _called_again(dosages: NDArray[np.int8], rng: np.random.Generator) -> NDArray[np.int8]:
    off_by_one = np.where(dosages == 1, rng.choice([0, 2], len(dosages)), 1)
    return np.where(rng.random(len(dosages)) < _DISCORDANCE, off_by_one, dosages).astype(np.int8)


def _gamete(parent: NDArray[np.uint8], rng: np.random.Generator) -> NDArray[np.int8]:
    """Unlinked SNPs assort freely."""
    return np.where(rng.random(parent.shape[1]) < 0.5, parent[0], parent[1]).astype(np.int8)
