"""Join the scores of a genome's files, and write its result."""

from pathlib import Path

from pcadapt_core.study.pipeline.by_chromosome import join_genome
from pcadapt_core.study.pipeline.script import begin

inputs = Path(snakemake.input.fit), list(map(Path, snakemake.input.scores))
join_genome(begin(snakemake), snakemake.threads, *inputs, Path(snakemake.params.folder))
