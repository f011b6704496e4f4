"""Draw one figure of the sweep."""

from pathlib import Path

from pcadapt_core.formats.tables.tsv import read_tsv
from pcadapt_core.results.plots.style import literal, save_figure
from pcadapt_core.study.evaluate.run import Run
from pcadapt_core.study.evaluate.sweep import Sweep
from pcadapt_core.study.figures import examples, rates
from pcadapt_core.study.pipeline.script import begin

spec = begin(snakemake)
sweep = Sweep(Run(Path(spec["folder"]), spec["rows"]), spec["references"])
curves = [read_tsv(Path(path)) for path in snakemake.input.curves]
figure = {
    "1": lambda: examples.divergence_factors(sweep),
    "2": lambda: examples.bayes_factors(sweep),
    "3": lambda: rates.fdr_by_time(sweep, (0.5,)),
    "4": lambda: examples.grid_factors(sweep),
    "S1": lambda: rates.fdr_by_time(sweep, (0.25, 0.75)),
    "S2": lambda: rates.fdr_by_time_and_K(sweep),
    "S3": lambda: rates.mse_by_K(sweep, curves),
    "S4": lambda: rates.grid_fdr_by_K(sweep),
    "S5": lambda: rates.grid_fdr_by_sample_size(sweep),
    "sweep": lambda: rates.heat_map(sweep),
}[snakemake.wildcards.figure]()
if note := snakemake.params.note:
    figure.suptitle(literal(note, 120), fontsize=7.5, color="#B03A00")
for path in snakemake.output:
    save_figure(figure, path)
