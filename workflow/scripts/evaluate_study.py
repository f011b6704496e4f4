"""Write a study's tables."""

from pathlib import Path

from pcadapt_core.formats.tables.tsv import write_tsv
from pcadapt_core.study.evaluate.run import Run
from pcadapt_core.study.evaluate.studies import study_summary, study_table
from pcadapt_core.study.pipeline.script import begin

spec = begin(snakemake)
table = study_table(Run(Path(spec["folder"]), spec["rows"]))
write_tsv(table, Path(snakemake.output.replicates))
write_tsv(study_summary(table), Path(snakemake.output.summary))
