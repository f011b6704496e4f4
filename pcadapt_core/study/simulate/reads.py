"""Sequencing simulated individuals, one by one or in pools, and the files that it gives."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from io import BufferedIOBase

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcadapt_core.data.interface import SnpData, block_slices

Reads = NDArray[np.int64]
"""(SNPs, samples, 4) reads: of the other allele, of the counted one, and of the two other bases."""


@dataclass(frozen=True)
class Sequencing:
    """`depths` are the mean reads per site of an individual or a pool, by population, repeated.

    A read is of one of the three wrong bases with the chance `error`. Sites differ in depth by a
    gamma factor whose coefficient of variation is `spread`. So do individuals, in their depth or in
    their share of a pool's DNA.
    """

    depths: Sequence[float]
    error: float
    spread: float


def individual_reads(
    genotypes: SnpData, sequencing: Sequencing, rng: np.random.Generator
) -> Iterator[Reads]:
    """Yield the reads of blocks of SNPs. An individual has none where its call is missing."""
    homes = _populations(genotypes)[0]
    depths = np.resize(sequencing.depths, homes.max() + 1)[homes]
    depths = depths * _factors(sequencing.spread, len(homes), rng)
    for dosages in _blocks(genotypes):
        yield _sequenced(dosages.clip(0) / 2, depths * (dosages >= 0), sequencing, rng)


def pool_reads(
    genotypes: SnpData, sequencing: Sequencing, rng: np.random.Generator
) -> Iterator[Reads]:
    """Yield the reads of one pool per population."""
    homes, names = _populations(genotypes)
    shares = np.eye(len(names))[homes] * _factors(sequencing.spread, len(homes), rng)[:, None]
    depths = np.resize(sequencing.depths, len(names))
    for dosages in _blocks(genotypes):
        present = (dosages >= 0) @ shares
        frequency = dosages.clip(0) @ shares / (2 * present.clip(1e-12))
        yield _sequenced(frequency.clip(0, 1), depths * (present > 0), sequencing, rng)


def pool_sizes(genotypes: SnpData) -> pd.DataFrame:
    homes, names = _populations(genotypes)
    return pd.DataFrame({"pool": names, "size": np.bincount(homes)})


def likelihoods(reads: Reads, error: float) -> NDArray[np.float64]:
    """Return the likelihoods of 0, 1 and 2 counted alleles, summing to 1, as GATK's model gives."""
    wrong = max(error / 3, 1e-12)
    of_counted = np.array([wrong, (1 - error + wrong) / 2, 1 - error])
    logs = reads[..., :1] * np.log(of_counted[::-1]) + reads[..., 1:2] * np.log(of_counted)
    values = np.exp(logs - logs.max(axis=-1, keepdims=True))
    return values / values.sum(axis=-1, keepdims=True)


def write_beagle(
    file: BufferedIOBase,
    markers: Sequence[str],
    ids: Sequence[str],
    reads: Iterator[Reads],
    error: float,
) -> None:
    """Write likelihoods as ANGSD does, with A for the other allele and C for the counted one."""
    headings = ["marker", "allele1", "allele2", *(name for name in ids for _ in range(3))]
    file.write("\t".join(headings).encode() + b"\n")
    names = iter(markers)
    for block in reads:
        # Few pairs of counts occur, so each is spelt once.
        base = block[..., 1].max() + 1
        cells, pairs = pd.factorize((block[..., 0] * base + block[..., 1]).ravel())
        triples = likelihoods(np.column_stack(np.divmod(pairs, base)), error)
        spelt = np.array([b"\t%.6f\t%.6f\t%.6f" % tuple(triple) for triple in triples])
        lines = spelt[cells].reshape(len(block), -1)
        file.write(b"".join(b"%s\t0\t1%s\n" % (next(names).encode(), x.tobytes()) for x in lines))


def write_sync(
    file: BufferedIOBase, snps: pd.DataFrame, names: Sequence[str], reads: Iterator[Reads]
) -> None:
    """Write counts as PoPoolation2 does, with A for the other allele and T for the counted one."""
    file.write("\t".join(["#chr", "pos", "ref", *names]).encode() + b"\n")
    sites = zip(snps["chrom"].astype(str), snps["pos"], strict=True)
    for block in reads:
        shape = block.max(axis=(0, 1)) + 1
        cells, kinds = pd.factorize(np.ravel_multi_index(tuple(block.T), shape).T.ravel())
        counts = zip(*(part.tolist() for part in np.unravel_index(kinds, shape)), strict=True)
        spelt = np.array(["\t%d:%d:%d:%d:0:0" % of_cell for of_cell in counts], object)  # noqa: UP031
        lines = spelt[cells].reshape(len(block), -1).tolist()
        text = ["{}\t{}\tA{}\n".format(*next(sites), "".join(line)) for line in lines]
        file.write("".join(text).encode())


def _populations(genotypes: SnpData) -> tuple[NDArray[np.intp], list[str]]:
    homes, names = pd.factorize(genotypes.samples["population"])
    return homes, [str(name) for name in names]


def _blocks(genotypes: SnpData) -> Iterator[NDArray[np.int8]]:
    return map(genotypes.dosages, block_slices(genotypes.n_snps, 4 * genotypes.n_samples))


def _factors(spread: float, count: int, rng: np.random.Generator) -> NDArray[np.float64]:
    return rng.gamma(spread**-2, spread**2, count) if spread else np.ones(count)


def _sequenced(
    frequency: NDArray[np.float64],
    depths: NDArray[np.float64],
    sequencing: Sequencing,
    rng: np.random.Generator,
) -> Reads:
    """With a Poisson depth, the reads of the four bases are independent Poisson counts."""
    means = depths * _factors(sequencing.spread, len(frequency), rng)[:, None]
    wrong = sequencing.error / 3
    counted = wrong + frequency * (1 - 4 * wrong)
    reads = np.zeros((*means.shape, 4), np.int64)
    reads[..., 0] = rng.poisson(means * (1 - 2 * wrong - counted).clip(0))
    reads[..., 1] = rng.poisson(means * counted)
    errors = rng.poisson(means * 2 * wrong)
    reads[..., 2][errors > 0] = rng.binomial(errors[errors > 0], 0.5)
    reads[..., 3] = errors - reads[..., 2]
    return reads
