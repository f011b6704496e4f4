"""Write the (SNPs, populations) founder frequencies."""

import numpy as np

from pcadapt_core.study.pipeline.script import begin
from pcadapt_core.study.simulate.model import Ancestry
from pcadapt_core.study.simulate.neutral import founder_frequencies

spec = begin(snakemake)
frequencies = founder_frequencies(Ancestry(**spec["ancestry"]), spec["snps"], spec["seed"])
np.save(snakemake.output[0], frequencies)
