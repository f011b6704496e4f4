"""The example as a user's files: a VCF with gaps and a duplicate, samples, climate and genes."""

import gzip
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pcadapt_core.common.messages import InputError, listing
from pcadapt_core.example.history import (
    CHROMOSOMES,
    LENGTH,
    SAMPLED,
    SITES,
    SWEEPS,
    Sample,
    simulate,
)

_MISSING, _MISCALLED = 0.02, 0.005
_GENE_SPACING = 125_000
# Rough means of the sea's surface, in degrees Celsius and in grams per kilogram.
_CLIMATE = (
    ("Algarve", 18.2, 36.2),
    ("Galicia", 15.4, 35.6),
    ("Brittany", 13.2, 35.2),
    ("Frisia", 11.0, 30.5),
    ("Skagen", 9.8, 28.5),
    ("Bergen", 9.0, 33.5),
)
# One animal was sequenced twice, under two names.
_ORIGINAL, _COPY = "Brittany_07", f"Brittany_{SAMPLED + 1}"


def write_example(folder: Path, seed: int) -> list[str]:
    """Write the files and return their names. A file with other contents is never replaced."""
    if seed < 0:
        raise InputError(f"seed must be a whole number, 0 or more, not {seed}")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} cannot be made a folder, because a file is in the way")
    files = _contents(np.random.default_rng(seed))
    present = [name for name in files if (folder / name).exists()]
    if others := [name for name in present if (folder / name).read_bytes() != files[name]]:
        raise InputError(
            f"{folder} holds {listing(others)} with other contents, which would be lost; "
            "name another folder"
        )
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        partial = folder / f".{name}.partial"
        try:
            partial.write_bytes(content)
            partial.replace(folder / name)
        finally:
            partial.unlink(missing_ok=True)
    return list(files)


def _contents(rng: np.random.Generator) -> dict[str, bytes]:
    sample = simulate(rng)
    homes = {f"{site.name}_{n + 1:02}": site for site in SITES for n in range(SAMPLED)}
    calls = _calls(sample, list(homes).index(_ORIGINAL), rng)
    homes[_COPY] = homes[_ORIGINAL]
    sheet = [(name, *site) for name, site in homes.items()]
    return {
        "genotypes.vcf.gz": gzip.compress(_vcf(sample, calls, list(homes), rng), 4, mtime=0),
        "samples.tsv": _lines([("id", "population", "longitude", "latitude"), *sheet]),
        "climate.tsv": _lines([("population", "temperature", "salinity"), *_CLIMATE]),
        "genes.gtf": _genes(sample, rng),
        "truth.tsv": _truth(sample),
    }


def _calls(sample: Sample, original: int, rng: np.random.Generator) -> NDArray[np.int8]:
    """Return (SNPs, individuals) calls, with the duplicate last and -1 where missing."""
    dosages = np.concatenate(sample.dosages)
    copy = dosages[:, original].copy()
    copy[rng.random(len(copy)) < _MISCALLED] = 1
    calls = np.column_stack([dosages, copy])
    calls[rng.random(calls.shape) < _MISSING] = -1
    return calls


def _snp_id(chromosome: int, position: int) -> str:
    return f"snp{chromosome + 1}_{position}"


def _vcf(
    sample: Sample, calls: NDArray[np.int8], ids: list[str], rng: np.random.Generator
) -> bytes:
    header = [
        "##fileformat=VCFv4.2",
        "##source=pcadapt example (simulated data)",
        *(f"##contig=<ID=chr{number + 1},length={LENGTH}>" for number in range(CHROMOSOMES)),
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
        "\t".join(["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", *ids]),
    ]
    cells = np.array([b"\t0/0", b"\t0/1", b"\t1/1", b"\t./."])[calls]
    alleles = rng.choice(["AG", "GA", "CT", "TC", "AC", "GT", "AT", "CG"], len(calls))
    lines = [line.encode() for line in header]
    for ((chromosome, _), pos), (ref, alt), row in zip(
        np.ndenumerate(sample.positions), alleles, cells, strict=True
    ):
        name = _snp_id(chromosome, int(pos))
        site = f"chr{chromosome + 1}\t{pos}\t{name}\t{ref}\t{alt}\t.\tPASS\t.\tGT"
        lines.append(site.encode() + row.tobytes())
    return b"\n".join([*lines, b""])


def _genes(sample: Sample, rng: np.random.Generator) -> bytes:
    """Put a gene in each stretch of a chromosome. That of a selected SNP lies over it."""
    planted = {}
    for sweep, snp in zip(SWEEPS, sample.selected, strict=True):
        pos = sample.positions[sweep.chromosome, snp]
        planted[sweep.chromosome, pos // _GENE_SPACING] = (sweep.gene, pos - 12_000, pos + 12_000)
    rows = []
    for number, (chromosome, stretch) in enumerate(
        np.ndindex(CHROMOSOMES, LENGTH // _GENE_SPACING), start=1
    ):
        start = stretch * _GENE_SPACING + rng.integers(15_000, 60_000)
        ordinary = (f"gene{number}", start, start + rng.integers(8_000, 50_000))
        name, *span = planted.get((chromosome, stretch), ordinary)
        attributes = f'gene_id "G{number:04}"; gene_name "{name}"; gene_biotype "protein_coding";'
        rows.append((f"chr{chromosome + 1}", "example", "gene", *span, ".", "+", ".", attributes))
    return _lines(rows)


def _truth(sample: Sample) -> bytes:
    rows: list[Sequence[object]] = [
        ("kind", "id", "chrom", "pos", "gene", "favoured_in", "copy_of")
    ]
    for sweep, snp in zip(SWEEPS, sample.selected, strict=True):
        pos = sample.positions[sweep.chromosome, snp]
        place = (_snp_id(sweep.chromosome, pos), f"chr{sweep.chromosome + 1}", pos)
        rows.append(("sweep", *place, sweep.gene, ",".join(sweep.favoured_in), "NA"))
    rows.append(("duplicate", _COPY, "NA", "NA", "NA", "NA", _ORIGINAL))
    return _lines(rows)


def _lines(rows: Iterable[Sequence[object]]) -> bytes:
    return "".join("\t".join(map(str, row)) + "\n" for row in rows).encode()
