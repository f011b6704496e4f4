"""Run the neutral phase."""

from pathlib import Path

from pcadapt_core.study.pipeline.neutral import run_neutral
from pcadapt_core.study.pipeline.script import begin

run_neutral(begin(snakemake), Path(snakemake.output[0]))
