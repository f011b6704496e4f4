"""Copy a table of a scan, with the data set's label in each row."""

from pathlib import Path

from pcadapt_core.formats.tables.tsv import read_tsv, write_tsv
from pcadapt_core.study.pipeline.script import begin

begin(snakemake)
table = read_tsv(Path(snakemake.input[0], f"{snakemake.params.table}.tsv"))
table.insert(0, "dataset", snakemake.params.label)
write_tsv(table, Path(snakemake.output[0]))
