"""Write a data set's MSE for each K."""

from pathlib import Path

from pcadapt_core.study.pipeline.datasets import mse_curve
from pcadapt_core.study.pipeline.script import begin

mse_curve(begin(snakemake), snakemake.threads, Path(snakemake.output[0]))
