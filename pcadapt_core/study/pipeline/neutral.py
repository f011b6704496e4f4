"""The job that runs the neutral phase, and stores the founders of the forward phase."""

from pathlib import Path
from typing import Any

import numpy as np

from pcadapt_core.study.simulate.linked.founders import founder_genomes
from pcadapt_core.study.simulate.model import Ancestry, Genome
from pcadapt_core.study.simulate.neutral import founder_frequencies


def run_neutral(spec: dict[str, Any], output: Path) -> None:
    ancestry = Ancestry(**spec["ancestry"])
    if spec["genome"]:
        founders = founder_genomes(ancestry, Genome(**spec["genome"]), spec["snps"], spec["seed"])
    else:
        founders = founder_frequencies(ancestry, spec["snps"], spec["seed"])
    np.save(output, founders)
