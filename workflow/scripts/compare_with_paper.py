"""Write the comparison with the paper."""

from pathlib import Path

from pcadapt_core.formats.tables.tsv import write_tsv
from pcadapt_core.study.evaluate.paper import compare_with_paper
from pcadapt_core.study.evaluate.run import Run
from pcadapt_core.study.evaluate.sweep import Sweep
from pcadapt_core.study.pipeline.script import begin

spec = begin(snakemake)
sweep = Sweep(Run(Path(spec["folder"]), spec["rows"]), spec["references"])
table = compare_with_paper(sweep, snakemake.params.changed, snakemake.params.open_choices)
write_tsv(table, Path(snakemake.output[0]))
