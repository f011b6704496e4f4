"""Scan one simulated data set."""

from pathlib import Path

from pcadapt_core.study.pipeline.scanning import run_scan
from pcadapt_core.study.pipeline.script import begin

data, folder = Path(snakemake.input[0]).parent, Path(snakemake.output[0]).parent
run_scan(begin(snakemake), data, snakemake.threads, folder)
