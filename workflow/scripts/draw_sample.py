"""Write some replicates of a simulated data set."""

from pathlib import Path

from pcadapt_core.study.pipeline.sample import run_sample
from pcadapt_core.study.pipeline.script import begin

jobs = zip(begin(snakemake)["jobs"], snakemake.input, snakemake.output.truth, strict=True)
for spec, population, truth in jobs:
    run_sample(spec, Path(population), Path(truth).parent)
