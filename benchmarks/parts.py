"""Timings within a process. `python -m benchmarks.parts PART FILE K` prints the seconds."""

import sys
import time
from dataclasses import replace

import numpy as np

import pcadapt_core

_STEPS, _TIMED_STEPS = 400, 20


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


if __name__ == "__main__":
    parts = {part.__name__: part for part in (numpy_products, factor_fit, fmodel_fit)}
    print(parts[sys.argv[1]](sys.argv[2], int(sys.argv[3])))
