"""Draw a data set's figures."""

from pathlib import Path

from pcadapt_core.formats.tables.tsv import read_tsv
from pcadapt_core.results.plots.style import save_figure
from pcadapt_core.results.stored import load
from pcadapt_core.study.figures.dataset import dataset_figures
from pcadapt_core.study.pipeline.script import begin

begin(snakemake)
outliers = read_tsv(Path(snakemake.input.scan, "outliers.tsv"))
figures = dataset_figures(load(snakemake.input.scan), load(snakemake.input.wide), outliers)
for path in map(Path, snakemake.output):
    save_figure(figures[path.stem], path)
