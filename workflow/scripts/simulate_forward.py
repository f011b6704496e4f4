"""Run the forward phase."""

from pathlib import Path

from pcadapt_core.study.pipeline.forward import run_forward
from pcadapt_core.study.pipeline.script import begin

run_forward(begin(snakemake), [Path(path) for path in snakemake.input], Path(snakemake.output[0]))
