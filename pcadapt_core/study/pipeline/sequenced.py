"""A data set as reads: written as the usual programs would, and read as a user's files are."""

import gzip
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pcadapt_core.data.interface import SnpData
from pcadapt_core.formats.reading import read
from pcadapt_core.formats.tables.tsv import write_tsv
from pcadapt_core.study.simulate import reads


def write_reads(genotypes: SnpData, design: dict[str, Any], folder: Path) -> dict[str, Path]:
    """Follow one of the `designs`. The files have the names by which commands ask for them."""
    sequencing = reads.Sequencing(design["depths"], design["error"], design["spread"])
    rng, snps = np.random.default_rng(design["seed"]), genotypes.snps
    if design["kind"] == "likelihoods":
        markers = snps["chrom"].astype(str) + "_" + snps["pos"].astype(str)
        blocks, path = (
            reads.individual_reads(genotypes, sequencing, rng),
            folder / "reads.beagle.gz",
        )
        with gzip.open(path, "wb", compresslevel=1) as file:
            ids = genotypes.samples["id"].tolist()
            reads.write_beagle(file, markers.tolist(), ids, blocks, sequencing.error)
        return {"beagle": path}
    files = {name: folder / f"reads.{name}" for name in ("sync", "pool_sizes", "frequencies")}
    sizes = reads.pool_sizes(genotypes)
    counts = np.concatenate(list(reads.pool_reads(genotypes, sequencing, rng)))
    write_tsv(sizes, files["pool_sizes"])
    with files["sync"].open("wb") as file:
        reads.write_sync(file, snps, sizes["pool"].tolist(), iter([counts]))
    with np.errstate(invalid="ignore"):
        np.savetxt(files["frequencies"], (counts[..., 1] / counts[..., :2].sum(axis=2)).T, "%.6g")
    return files


def read_back(genotypes: SnpData, files: dict[str, Path]) -> SnpData:
    """The SNPs and individuals get back the names and labels that the formats cannot hold."""
    if "beagle" in files:
        data = read(files["beagle"])
        data = replace(data, samples=genotypes.samples, source=genotypes.source | data.source)
    else:
        data = read(files["sync"], pool_size=files["pool_sizes"])
    return replace(data, snps=data.snps.assign(id=genotypes.snps["id"]))
