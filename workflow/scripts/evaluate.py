"""Write the sweep's long tables."""

from pathlib import Path

from pcadapt_core.formats.tables.tsv import write_tsv
from pcadapt_core.study.evaluate.run import Run
from pcadapt_core.study.evaluate.tables import sweep_tables
from pcadapt_core.study.pipeline.script import begin

spec = begin(snakemake)
for name, table in sweep_tables(Run(Path(spec["folder"]), spec["rows"])).items():
    write_tsv(table, Path(snakemake.output[name]))
