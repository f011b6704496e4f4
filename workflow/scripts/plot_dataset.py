"""Draw a data set's figures."""

from pathlib import Path

from pcadapt_core.io.stored import load
from pcadapt_core.io.tsv import read_tsv
from pcadapt_core.pipeline.script import begin
from pcadapt_core.plots.dataset import dataset_figures
from pcadapt_core.plots.style import save_figure

begin(snakemake)
outliers = read_tsv(Path(snakemake.input.scan, "outliers.tsv"))
figures = dataset_figures(load(snakemake.input.scan), load(snakemake.input.wide), outliers)
for path in map(Path, snakemake.output):
    save_figure(figures[path.stem], path)
