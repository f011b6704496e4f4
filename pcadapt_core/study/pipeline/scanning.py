"""The job that scans one simulated data set. It is given no truth."""

import json
import sys
import time
from pathlib import Path
from typing import Any

import pandas as pd

from pcadapt_core.data.packed.genotypes import Genotypes
from pcadapt_core.data.tables import sample_table
from pcadapt_core.formats.genotypes.plink import read_bed
from pcadapt_core.formats.options import ReadOptions
from pcadapt_core.formats.tables.tsv import read_tsv, write_tsv
from pcadapt_core.results.scanning import scan
from pcadapt_core.study.pipeline.external import run_external
from pcadapt_core.study.pipeline.seeds import derive_seed


def run_scan(spec: dict[str, Any], data: Path, threads: int, folder: Path) -> None:
    """Write `scores.tsv` and `fits.json` for all chains, and `factors.tsv` for the first."""
    stored = read_bed(data / "genotypes.bed", ReadOptions())
    samples = sample_table(stored.n_samples, read_tsv(data / "samples.tsv"))
    genotypes, tables, fits = Genotypes(stored.calls, stored.snps, samples), [], []
    for chain in spec["chains"]:
        began, ids = time.perf_counter(), genotypes.snps["id"]
        settings = spec["options"] | {
            "seed": derive_seed(spec["seed"], chain) % 2**31,
            "threads": threads,
        }
        if "command" in spec:
            scores = run_external(spec["command"], data, ids.tolist(), **settings)
            snps, factors, fit = pd.DataFrame({"id": ids, "score": scores}), samples, {}
        else:
            result = scan(genotypes, spec["method"], **settings)
            snps, factors = result.snps, result.factors
            fit = result.estimates | {"warnings": result.warnings}
            print(*result.warnings, sep="\n", file=sys.stderr)
        fits.append(fit | {"chain": chain, "seconds": time.perf_counter() - began})
        tables.append(snps.filter(["id", "score", "qvalue", "factor", "alpha"]).assign(chain=chain))
        if chain == spec["chains"][0]:
            write_tsv(factors, folder / "factors.tsv")
    write_tsv(pd.concat(tables), folder / "scores.tsv")
    (folder / "fits.json").write_text(json.dumps(fits, indent=1) + "\n")
