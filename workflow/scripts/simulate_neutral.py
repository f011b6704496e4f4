"""Run the neutral phase."""

from pathlib import Path

from pcadapt_core.study.pipeline.neutral import run_neutral
from pcadapt_core.study.pipeline.script import begin

for spec, output in zip(begin(snakemake)["jobs"], snakemake.output, strict=True):
    run_neutral(spec, Path(output))
