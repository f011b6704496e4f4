"""Write a data set from disk as the simulated ones are written."""

from pathlib import Path

from pcadapt_core.study.pipeline.on_disk import import_data
from pcadapt_core.study.pipeline.script import begin

import_data(begin(snakemake), Path(snakemake.output[0]).parent)
