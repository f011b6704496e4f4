"""Scan and annotate a data set."""

from pathlib import Path

from pcadapt_core.study.pipeline.datasets import scan_dataset
from pcadapt_core.study.pipeline.script import begin

scan_dataset(begin(snakemake), snakemake.threads, Path(snakemake.output[0]))
