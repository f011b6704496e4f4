"""What is known of a SNP besides its score, as the bits of one number."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Marks = NDArray[np.uint16]

_NAMES = ("sex_linked", "organelle", "batch", "paralog", "null_allele", "strand_flip", "inversion")
FLAGS = {name: 1 << bit for bit, name in enumerate(_NAMES)}
"""The artefacts that may be suspected, in the order in which they are written."""
IN_BLOCK = 1 << len(FLAGS)
RARE = 2 * IN_BLOCK
RARE_WEIGHT = 0.1
"""Rare alleles seldom reach significance, so they get less of the error rate that is allowed."""

_WORDS = pd.CategoricalDtype(
    [",".join(name for name in FLAGS if bits & FLAGS[name]) for bits in range(1, IN_BLOCK)]
)


def flags_in_words(marks: Marks) -> pd.Categorical:
    """Return each SNP's flags, joined by commas; missing if it has none."""
    return pd.Categorical.from_codes((marks % IN_BLOCK).astype(np.int16) - 1, dtype=_WORDS)
