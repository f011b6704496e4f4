"""The kernels that `find` on large data reaches last. A second process compiles them early."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pcadapt_core._native.workers import Workers
from pcadapt_core.evidence.outlier.mixture import Alternatives
from pcadapt_core.formats.tables.tsv import spelt
from pcadapt_core.stats.angle_kernel import project_angles


def compile_all() -> None:
    """Call each on a few numbers, of the types that a scan has."""
    replace(Alternatives.prior(10.0, [np.eye(2)]), is_compiled=True).log_ratio(np.ones((2, 2)))
    project_angles(np.ones((2, 2), np.float32), np.ones((3, 2), np.float32), Workers())
    spelt(pd.DataFrame({"id": ["a", "b"], "score": [1.0, 2.0]}))
