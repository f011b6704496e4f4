"""Timings within a process. `python -m benchmarks.parts PART FILE K` prints the seconds."""

import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from isal import igzip

import pcadapt_core
from pcadapt_core._native.workers import Workers
from pcadapt_core.common.arrays import Rows
from pcadapt_core.data.disk.files import Scratch
from pcadapt_core.formats.reading import read_input

_STEPS, _TIMED_STEPS, _CHUNK = 400, 20, 1 << 15


def numpy_products(path: str, K: int) -> float:
    """The two float32 products of a step, timed over 20 steps and scaled to 400."""
    genotypes = pcadapt_core.read(path)
    Y = genotypes.dosages().astype(np.float32)
    Y -= Y.mean(axis=1, keepdims=True)
    U = np.random.default_rng(1).standard_normal((genotypes.n_samples, K), np.float32)
    began = time.perf_counter()
    for _ in range(_TIMED_STEPS):
        (Y @ U).T @ Y
    return (time.perf_counter() - began) * _STEPS / _TIMED_STEPS


def factor_fit(path: str, K: int) -> float:
    """The factor model on one thread, from genotypes in memory to the result."""
    genotypes = pcadapt_core.read(path)
    pcadapt_core.scan(genotypes, K=K, steps=2, burnin=1, threads=1)  # Loads the compiled code.
    began = time.perf_counter()
    pcadapt_core.scan(genotypes, K=K, threads=1)
    return time.perf_counter() - began


def fmodel_fit(path: str, K: int) -> float:
    """The F-model with K + 1 equal populations in file order."""
    genotypes = pcadapt_core.read(path)
    homes = np.arange(genotypes.n_samples) * (K + 1) // genotypes.n_samples
    began = time.perf_counter()
    pcadapt_core.scan(
        replace(genotypes, samples=genotypes.samples.assign(population=homes)), "fmodel"
    )
    return time.perf_counter() - began


def one_pass(path: str, K: int) -> float:
    """Read a .bed file, and multiply its packed calls by K columns once, on one thread."""
    data = read_input([path], {}, lambda: Scratch.for_result(Path(path)), threads=1)
    U = np.random.default_rng(1).standard_normal((data.n_samples, K))

    def product(rows: Rows) -> None:
        part = data.subset(rows, named=False)
        part.centred(np.arange(len(rows)), scale=False, workers=Workers()).project(U)

    product(np.arange(_CHUNK))  # Loads the compiled code.
    began = time.perf_counter()
    for first in range(0, data.n_snps, _CHUNK):
        product(np.arange(first, min(first + _CHUNK, data.n_snps)))
    return time.perf_counter() - began


def unpacking(path: str, K: int) -> float:
    """Unpack a gzipped file as our readers do, and look at none of it."""
    began = time.perf_counter()
    with igzip.open(path) as file:
        while file.read(1 << 20):
            pass
    return time.perf_counter() - began


if __name__ == "__main__":
    parts = {
        part.__name__: part
        for part in (numpy_products, factor_fit, fmodel_fit, one_pass, unpacking)
    }
    print("Seconds:", parts[sys.argv[1]](sys.argv[2], int(sys.argv[3])))
