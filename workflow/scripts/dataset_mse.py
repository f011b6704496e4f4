"""Write a data set's MSE for each K."""

from pathlib import Path

from pcadapt_core.pipeline.datasets import mse_curve
from pcadapt_core.pipeline.script import begin

mse_curve(begin(snakemake), snakemake.threads, Path(snakemake.output[0]))
