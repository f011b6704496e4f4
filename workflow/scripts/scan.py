"""Scan some replicates of a data set."""

from pathlib import Path

from pcadapt_core.study.pipeline.scanning import run_scan
from pcadapt_core.study.pipeline.script import begin

jobs = zip(begin(snakemake)["jobs"], snakemake.input.samples, snakemake.output.scores, strict=True)
for spec, samples, scores in jobs:
    run_scan(spec, Path(samples).parent, snakemake.threads, Path(scores).parent)
