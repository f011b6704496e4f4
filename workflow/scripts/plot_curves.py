"""Draw a study's curves."""

from pathlib import Path

from pcadapt_core.formats.tables.tsv import read_tsv
from pcadapt_core.results.plots.style import save_figure
from pcadapt_core.study.figures.curves import curves_plot
from pcadapt_core.study.pipeline.script import begin

begin(snakemake)
figure = curves_plot(read_tsv(Path(snakemake.input[0])))
for path in snakemake.output:
    save_figure(figure, path)
