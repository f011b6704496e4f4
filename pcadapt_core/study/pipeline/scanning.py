"""The job that scans one data set of the sweep or of a study. It is given no truth."""

import json
import os
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.data.tables import OK, sample_table
from pcadapt_core.formats.genotypes.plink import read_bed
from pcadapt_core.formats.genotypes.spooling import Spooling
from pcadapt_core.formats.options import ReadOptions
from pcadapt_core.formats.reading import read
from pcadapt_core.formats.tables.environment import join_environment
from pcadapt_core.formats.tables.tsv import read_tsv, write_tsv
from pcadapt_core.results.scanning import scan
from pcadapt_core.study.pipeline.external import run_external
from pcadapt_core.study.pipeline.method_keys import CHOOSES_K
from pcadapt_core.study.pipeline.seeds import derive_seed
from pcadapt_core.study.pipeline.sequenced import read_back, write_reads

_KEPT = ["id", "score", "qvalue", "factor", "alpha", "region", "called"]

Outcome = tuple[pd.DataFrame, pd.DataFrame, dict[str, Any]]
"""A scan's tables of SNPs and of individuals, and its estimates."""


def run_scan(spec: dict[str, Any], data: Path, threads: int, folder: Path) -> None:
    """Write `scores.tsv` and `fits.json` for all chains, and `factors.tsv` for the first."""
    if "source" in spec:
        original = read(spec["source"]["genotypes"], **spec["source"]["read"])
        _run_chains(spec, data, original, {}, threads, folder)
        return
    stored = read_bed(data / "genotypes.bed", ReadOptions(), Spooling()).loaded()
    samples = sample_table(stored.n_samples, read_tsv(data / "samples.tsv"))
    genotypes = Genotypes(stored.calls, stored.snps, samples)
    with tempfile.TemporaryDirectory(prefix="reads-") as scratch:
        files = write_reads(genotypes, spec["reads"], Path(scratch)) if "reads" in spec else {}
        if not spec["labels"]:
            genotypes = replace(genotypes, samples=samples[["id"]])
        if "environment" in spec:
            variables = [name for name in samples.columns if name.startswith(spec["environment"])]
            genotypes = join_environment(genotypes, samples[["id", *variables]], variables, None)
        _run_chains(spec, data, genotypes, files, threads, folder)


def _run_chains(
    spec: dict[str, Any],
    data: Path,
    genotypes: SnpData,
    reads: dict[str, Path],
    threads: int,
    folder: Path,
) -> None:
    tables, fits = [], []
    for chain in spec["chains"]:
        seed = derive_seed(spec["seed"], chain) % 2**31
        settings = spec["options"] | {"seed": seed, "threads": threads}
        if "command" in spec:
            assert isinstance(genotypes, Genotypes)
            snps, factors, fit = _outside(spec, data, genotypes, settings, reads)
        else:
            seen = read_back(genotypes, reads) if reads else genotypes
            snps, factors, fit = _built_in(spec["method"], seen, settings)
        fits.append(fit | {"chain": chain})
        tables.append(snps.filter(_KEPT).assign(chain=chain))
        if chain == spec["chains"][0]:
            write_tsv(factors, folder / "factors.tsv")
    write_tsv(pd.concat(tables), folder / "scores.tsv")
    (folder / "fits.json").write_text(json.dumps(fits, indent=1) + "\n")


def _built_in(method: str, genotypes: SnpData, settings: dict[str, Any]) -> Outcome:
    began = _clocks()
    result = scan(genotypes, method, **settings)
    record = {"warnings": result.warnings} | _since(began)
    if result.samples is not None:
        record["set_aside"] = int((result.samples["status"] != OK).sum())
    print(*result.warnings, sep="\n", file=sys.stderr)
    estimates = {name: value for name, value in result.estimates.items() if name != "tuning"}
    return result.snps, result.factors, estimates | record


def _outside(
    spec: dict[str, Any],
    data: Path,
    genotypes: Genotypes,
    settings: dict[str, Any],
    reads: dict[str, Path],
) -> Outcome:
    fit: dict[str, Any] = {}
    if settings.get("K") == "auto" and not spec.get("own_K"):
        fit["K"] = scan(genotypes, CHOOSES_K, **settings).estimates["K"]
    began = _clocks()
    snps = run_external(spec["command"], data, genotypes, **settings | fit | reads)
    return snps, genotypes.samples, fit | _since(began)


def _clocks() -> dict[str, float]:
    """CPU time includes that of other programs, and says more than the wall on a busy machine."""
    return {"seconds": time.perf_counter(), "cpu_seconds": sum(os.times()[:4])}


def _since(began: dict[str, float]) -> dict[str, float]:
    return {name: now - began[name] for name, now in _clocks().items()}
