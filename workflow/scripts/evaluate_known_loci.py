"""Write and draw the table of a study's known loci."""

from pathlib import Path

from pcadapt_core.formats.tables.tsv import write_tsv
from pcadapt_core.results.plots.style import save_figure
from pcadapt_core.study.evaluate.known import known_loci_table
from pcadapt_core.study.evaluate.run import Run
from pcadapt_core.study.figures.known import known_loci_plot
from pcadapt_core.study.pipeline.script import begin

spec = begin(snakemake)
table = known_loci_table(Run(Path(spec["folder"]), spec["rows"]))
write_tsv(table, Path(snakemake.output[0]))
save_figure(known_loci_plot(table), snakemake.output[1])
