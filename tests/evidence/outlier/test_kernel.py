from dataclasses import replace

import numpy as np
import pytest

from pcadapt_core.evidence.outlier import mixture


@pytest.mark.parametrize(("dimensions", "df"), [(1, 4.0), (3, 20.0), (19, 1000.0)])
def test_the_compiled_ratio_is_the_plain_one(dimensions, df):
    rng = np.random.default_rng(0)
    directions = rng.normal(size=(5, dimensions))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    alternatives = mixture.Alternatives.prior(df, [directions])
    h = rng.normal(size=(dimensions, 1001)) * np.geomspace(0.01, 30, 1001)
    compiled = replace(alternatives, is_compiled=True).log_ratio(h)
    np.testing.assert_allclose(compiled, alternatives.log_ratio(h), rtol=1e-4, atol=1e-3)
