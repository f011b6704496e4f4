"""Run the forward phase."""

from pathlib import Path

from pcadapt_core.study.pipeline.forward import run_forward
from pcadapt_core.study.pipeline.script import begin

jobs = zip(begin(snakemake)["jobs"], snakemake.params.founders, snakemake.output, strict=True)
for spec, founders, output in jobs:
    run_forward(spec, [Path(path) for path in founders], Path(output))
