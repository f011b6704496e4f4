"""Write one simulated data set."""

from pathlib import Path

from pcadapt_core.study.pipeline.sample import run_sample
from pcadapt_core.study.pipeline.script import begin

run_sample(begin(snakemake), Path(snakemake.input[0]), Path(snakemake.output[0]).parent)
