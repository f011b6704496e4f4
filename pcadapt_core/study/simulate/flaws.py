"""Individuals that should not be in a sample: duplicates, a family, and contaminated DNA."""

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.study.simulate.model import Sampling

# Two runs of one individual disagree at about this share of calls in reduced-representation data.
_DISCORDANCE = 0.01
# The chance that each foreign copy of the other allele turns a homozygous call heterozygous.
_LEAK = 0.25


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
