"""Score one file of a genome."""

from pathlib import Path

from pcadapt_core.study.pipeline.by_chromosome import score_chromosome
from pcadapt_core.study.pipeline.script import begin

begin(snakemake)
files = Path(snakemake.input.fit), Path(snakemake.output[0])
score_chromosome(int(snakemake.wildcards.part), snakemake.threads, *files)
