"""The job that runs the neutral phase, and stores the founders of the forward phase."""

from pathlib import Path
from typing import Any

import numpy as np

from pcadapt_core.study.simulate.model import Ancestry
from pcadapt_core.study.simulate.neutral import founder_frequencies


def run_neutral(spec: dict[str, Any], output: Path) -> None:
    ancestry = Ancestry.from_json(spec["ancestry"])
    np.save(output, founder_frequencies(ancestry, spec["snps"], spec["seed"]))
