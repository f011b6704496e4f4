"""Fit a method on a sample of a genome's SNPs."""

from pathlib import Path

from pcadapt_core.study.pipeline.by_chromosome import fit_genome
from pcadapt_core.study.pipeline.script import begin

parts = list(map(Path, snakemake.input.parts))
fit_genome(begin(snakemake), snakemake.threads, parts, Path(snakemake.output[0]))
