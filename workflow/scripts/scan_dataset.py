"""Scan and annotate a data set."""

from pathlib import Path

from pcadapt_core.pipeline.datasets import scan_dataset
from pcadapt_core.pipeline.script import begin

scan_dataset(begin(snakemake), snakemake.threads, Path(snakemake.output[0]))
