"""Draw a study."""

from pathlib import Path

from pcadapt_core.io.tsv import read_tsv
from pcadapt_core.pipeline.script import begin
from pcadapt_core.plots.study import study_plot
from pcadapt_core.plots.style import save_figure

begin(snakemake)
figure = study_plot(read_tsv(Path(snakemake.input[0])))
for path in snakemake.output:
    save_figure(figure, path)
