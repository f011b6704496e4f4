"""The data sets that are timed. Each is made once and kept in the work folder."""

import contextlib
import gzip
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from isal import igzip
from numpy.typing import NDArray

from pcadapt_core import read
from pcadapt_core.data.interface import SnpData, block_slices
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.data.tables import sample_table, snp_table
from pcadapt_core.formats.genotypes.plink import write_bed
from pcadapt_core.study.simulate import reads
from pcadapt_core.study.simulate.standin import draw_stand_in

_POPULATIONS, _FST, _CONTIGS = 5, 0.1, 22
_ERROR, _SPREAD = 0.005, 0.25
_STRETCH, _HAPLOTYPES = 100, 24
_CELLS = {"GT": [b"\t0/0", b"\t0/1", b"\t1/1"], "DS": [b"\t0.1", b"\t1.0", b"\t1.9"]}
_SITES, _VARIABLES = 25, 5
POOL_SIZE = 10


def synthetic(folder: Path, n_samples: int, n_snps: int, missing: float = 0) -> Path:
    """Five Balding-Nichols populations on 22 contigs, with array-like allele frequencies."""
    prefix = folder / f"synthetic_{n_samples}x{n_snps}_{100 * missing:.0f}"
    if not Path(f"{prefix}.fam").exists():
        rng, homes = np.random.default_rng(1), np.arange(n_samples) * _POPULATIONS // n_samples

        def draw(block: slice) -> NDArray[np.int8]:
            ancestral = rng.uniform(0.05, 0.95, (block.stop - block.start, 1))
            shape = (1 / _FST - 1) * np.array([ancestral, 1 - ancestral]).repeat(_POPULATIONS, 2)
            frequency = np.asarray(rng.beta(*shape), np.float32)[:, homes]
            chances = rng.random((3 if missing else 2, *frequency.shape), np.float32)
            dosages = (chances[:2] < frequency).sum(axis=0, dtype=np.int8)
            dosages[chances[-1] < missing] = -1
            return dosages

        index = np.arange(n_snps)
        places = {"chrom": index * _CONTIGS // n_snps + 1, "pos": 100 * (index + 1)}
        snps = snp_table(n_snps, pd.DataFrame(places | {"counted": "A", "other": "C"}))
        blocks = map(draw, block_slices(n_snps, n_samples))
        write_bed(Genotypes.from_blocks(blocks, snps, sample_table(n_samples)), prefix)
    return Path(f"{prefix}.bed")


def linked(folder: Path, n_samples: int, n_snps: int) -> Path:
    """Five populations with linkage, and a sweep on each contig. It is never held whole.

    The genome is made of stretches of 100 SNPs. In each, an individual has two of 24 haplotypes,
    whose frequencies differ between the populations. A sweep is a stretch in which one haplotype
    has taken over a population; its ids start with `sweep`.
    """
    prefix = folder / f"linked_{n_samples}x{n_snps}"
    if not Path(f"{prefix}.fam").exists():
        rng, homes = np.random.default_rng(1), np.arange(n_samples) * _POPULATIONS // n_samples
        n_stretches = n_snps // _STRETCH
        sweeps = {(2 * contig + 1) * n_stretches // (2 * _CONTIGS) for contig in range(_CONTIGS)}
        with Path(f"{prefix}.bed").open("wb") as bed, Path(f"{prefix}.bim").open("w") as bim:
            bed.write(b"\x6c\x1b\x01")
            for stretch in range(n_stretches):
                bed.write(_stretch(homes, rng, is_sweep=stretch in sweeps))
                contig = stretch * _CONTIGS // n_stretches + 1
                name = "sweep" if stretch in sweeps else "snp"
                snps = range(stretch * _STRETCH + 1, (stretch + 1) * _STRETCH + 1)
                bim.writelines(f"{contig}\t{name}{snp}\t0\t{100 * snp}\tA\tC\n" for snp in snps)
        rows = (f"pop{home + 1} sample{at + 1} 0 0 0 -9\n" for at, home in enumerate(homes))
        Path(f"{prefix}.fam").write_text("".join(rows))
    return Path(f"{prefix}.bed")


def _stretch(homes: NDArray[np.intp], rng: np.random.Generator, *, is_sweep: bool) -> bytes:
    """Return the rows of a .bed file."""
    shares = rng.dirichlet(np.full(_HAPLOTYPES, (1 / _FST - 1) / _HAPLOTYPES * 3), _POPULATIONS)
    if is_sweep:
        shares[home := rng.integers(_POPULATIONS)] *= 0.03
        shares[home, rng.integers(_HAPLOTYPES)] += 0.97
    ends = (shares.cumsum(axis=1) + np.arange(_POPULATIONS)[:, None]).ravel()
    carried = np.searchsorted(ends, homes + rng.random((2, len(homes)))) % _HAPLOTYPES
    # As on a genealogy, several SNPs make the same split of the haplotypes.
    splits = rng.random((_STRETCH // 4, _HAPLOTYPES)) < rng.beta(0.8, 1.6, (_STRETCH // 4, 1))
    dosages = splits[:, carried[0]].astype(np.uint8) + splits[:, carried[1]]
    codes = np.pad(np.array([3, 2, 0], np.uint8)[dosages], ((0, 0), (0, -len(homes) % 4)))
    rows = codes[:, ::4] | codes[:, 1::4] << 2 | codes[:, 2::4] << 4 | codes[:, 3::4] << 6
    return rows[rng.integers(len(rows), size=_STRETCH)].tobytes()


def stand_in(folder: Path, counts: Path) -> Path:
    """Genotypes drawn from the allele counts of the HGDP's populations."""
    if not (folder / "stand_in.fam").exists():
        genotypes = draw_stand_in(counts / "counts.npz", counts / "snps.tsv.gz", seed=1)
        write_bed(genotypes, folder / "stand_in")
    return folder / "stand_in.bed"


def _sequenced(folder: Path, n_samples: int, n_snps: int, n_groups: int) -> SnpData:
    genotypes = read(synthetic(folder, n_samples, n_snps))
    homes = np.arange(n_samples) * n_groups // n_samples
    return replace(genotypes, samples=genotypes.samples.assign(population=homes + 1))


def beagle(folder: Path, n_samples: int, n_snps: int) -> Path:
    """The synthetic individuals at 2x, as ANGSD would write them."""
    path = folder / f"reads_{n_samples}x{n_snps}.beagle.gz"
    if not path.exists():
        genotypes = _sequenced(folder, n_samples, n_snps, 1)
        snps, sequencing = genotypes.snps, reads.Sequencing([2], _ERROR, _SPREAD)
        markers = [f"{chrom}_{pos}" for chrom, pos in zip(snps["chrom"], snps["pos"], strict=True)]
        blocks = reads.individual_reads(genotypes, sequencing, np.random.default_rng(1))
        with _compressing(path) as file:
            reads.write_beagle(file, markers, genotypes.samples["id"].tolist(), blocks, _ERROR)
    return path


def sync(folder: Path, n_pools: int, n_snps: int) -> Path:
    """Pools of `POOL_SIZE` synthetic individuals at 50x. Nearly every site is a SNP."""
    path = folder / f"pools_{n_pools}x{n_snps}.sync.gz"
    if not path.exists():
        genotypes = _sequenced(folder, POOL_SIZE * n_pools, n_snps, n_pools)
        sequencing = reads.Sequencing([50], _ERROR, _SPREAD)
        blocks = reads.pool_reads(genotypes, sequencing, np.random.default_rng(1))
        with _compressing(path) as file:
            names = reads.pool_sizes(genotypes)["pool"].tolist()
            reads.write_sync(file, genotypes.snps, names, blocks)
    return path


def repeated(sync: Path, times: int) -> Path:
    """The same sites again and again, each time on contigs of their own."""
    path = sync.with_name(f"{times}x_{sync.name}")
    if not path.exists():
        with igzip.open(partial := path.with_suffix(".partial"), "wb", compresslevel=1) as file:
            for copy in range(times):
                with igzip.open(sync) as source:
                    header = source.readline()
                    file.write(b"" if copy else header)
                    while lines := source.readlines(1 << 24):
                        file.write((b"c%d_" % copy).join([b"", *lines]))
        partial.rename(path)
    return path


def sites(bed: Path) -> Path:
    """A sample sheet with sites within the populations, and random variables for each."""
    ids = [line.split()[1] for line in bed.with_suffix(".fam").read_text().splitlines()]
    homes = np.arange(len(ids)) * _SITES // len(ids)
    values = np.random.default_rng(1).normal(size=(_SITES, _VARIABLES))[homes]
    table = pd.DataFrame(values, pd.Index(ids, name="id")).add_prefix("bio")
    table.assign(population=homes + 1).to_csv(path := bed.with_suffix(".tsv"), sep="\t")
    return path


@contextlib.contextmanager
def _compressing(path: Path) -> Iterator[Any]:
    """The file appears only when it is whole."""
    with gzip.open(partial := path.with_suffix(".partial"), "wb", compresslevel=4) as file:
        yield file
    partial.rename(path)


def as_text(bed: Path, folder: Path) -> Path:
    """The matrix that the authors' program reads."""
    np.savetxt(path := folder / "matrix.pcadapt", read(bed).dosages(), "%d")
    return path


def as_vcf(bed: Path, key: str = "GT") -> Path:
    """The same complete calls as a gzipped VCF with nothing but GT, or blurred as DS."""
    path = bed.with_suffix(f".{key}.vcf.gz")
    if not path.exists():
        genotypes, calls = read(bed), np.array(_CELLS[key])
        header = ["##fileformat=VCFv4.2", *(f"##contig=<ID={c + 1}>" for c in range(_CONTIGS))]
        header.append(f'##FORMAT=<ID={key},Number=1,Type=String,Description="Genotype">')
        columns = "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT"
        header.append("\t".join([*columns.split(), *genotypes.samples["id"]]))
        with _compressing(path) as file:
            file.write("\n".join([*header, ""]).encode())
            for block, dosages in genotypes.blocks(genotypes.tested):
                rows = zip(genotypes.snps[block].itertuples(), calls[dosages], strict=True)
                site = "{0.chrom}\t{0.pos}\t{0.id}\tC\tA\t.\tPASS\t.\t" + key
                file.write(b"".join(site.format(s).encode() + r.tobytes() + b"\n" for s, r in rows))
    return path
