"""Read one file of a genome."""

from pathlib import Path

from pcadapt_core.study.pipeline.by_chromosome import read_chromosome
from pcadapt_core.study.pipeline.script import begin

read_chromosome(begin(snakemake), snakemake.threads, *map(Path, snakemake.output))
