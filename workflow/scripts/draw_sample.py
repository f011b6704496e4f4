"""Write one simulated data set."""

from pathlib import Path

import numpy as np

from pcadapt_core.formats.genotypes.plink import write_bed
from pcadapt_core.formats.tables.tsv import write_tsv
from pcadapt_core.study.pipeline.script import begin
from pcadapt_core.study.simulate.model import Sampling
from pcadapt_core.study.simulate.sampling import draw_sample

spec = begin(snakemake)
with np.load(snakemake.input[0]) as stored:
    haplotypes = np.unpackbits(stored["packed"], axis=-1, count=stored["n_snps"])
genotypes, truth = draw_sample(haplotypes, Sampling(**spec.pop("sampling")), **spec)
write_bed(genotypes, Path(snakemake.output[0]).with_suffix(""))
write_tsv(genotypes.samples, Path(snakemake.output.samples))
write_tsv(truth, Path(snakemake.output.truth))
