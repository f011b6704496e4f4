"""The jobs for real data sets, and for stand-ins drawn from allele counts."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from pcadapt_core.data.interface import SnpData
from pcadapt_core.formats.reading import read
from pcadapt_core.formats.tables.tsv import write_tsv
from pcadapt_core.results.annotate import Annotator
from pcadapt_core.results.output import write_folder
from pcadapt_core.results.scanning import scan
from pcadapt_core.study.pipeline.seeds import derive_seed

# The MSE settles within a few steps of the start at the singular vectors.
_MSE_STEPS = 30
_STAND_IN = (
    "These genotypes are a stand-in, drawn from population allele counts. They have no linkage "
    "disequilibrium and no individual admixture."
)


def scan_dataset(spec: dict[str, Any], threads: int, folder: Path) -> None:
    result = scan(_read(spec), **spec["scan"], seed=spec["seed"], threads=threads)
    findings = write_folder(result, folder, Annotator(spec["annotate"]), report=True)
    print(*result.warnings, *findings.warnings, sep="\n", file=sys.stderr)


def mse_curve(spec: dict[str, Any], threads: int, path: Path) -> None:
    """Fit short chains of the factor model for each K."""
    genotypes, rows = _read(spec), []
    shared = {
        k: v for k, v in spec["scan"].items() if k in ("min_maf", "scale", "ld_thin", "ld_r2")
    }
    shared |= {"steps": _MSE_STEPS, "burnin": _MSE_STEPS // 2}
    for K in spec["mse_K"]:
        for chain in range(1, spec["mse_chains"] + 1):
            seed = derive_seed(spec["seed"], f"{K}/{chain}")
            result = scan(genotypes, K=K, seed=seed, threads=threads, **shared)
            rows.append(
                {"dataset": spec["label"], "K": K, "chain": chain, "mse": result.estimates["mse"]}
            )
    write_tsv(pd.DataFrame(rows), path)


def _read(spec: dict[str, Any]) -> SnpData:
    genotypes = read(spec["genotypes"], **spec["read"])
    warnings = genotypes.source["warnings"]
    if spec["is_stand_in"]:
        warnings = [_STAND_IN, *warnings]
    return replace(
        genotypes, source=genotypes.source | {"label": spec["label"], "warnings": warnings}
    )
