import numpy as np
import pytest

from pcadapt_core.methods.learned import mixture


@pytest.mark.parametrize(("dimensions", "freedom"), [(1, 4.0), (3, 20.0), (19, 1000.0)])
def test_the_compiled_ratio_is_the_plain_one(dimensions, freedom, monkeypatch):
    rng = np.random.default_rng(0)
    directions = rng.normal(size=(5, dimensions))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    alternatives = mixture.Alternatives.unlearned(freedom, [directions])
    h = rng.normal(size=(dimensions, 1001)) * np.geomspace(0.01, 30, 1001)
    plain = alternatives.log_ratio(h)
    monkeypatch.setattr(mixture, "_MANY", 1)
    np.testing.assert_allclose(alternatives.log_ratio(h), plain, rtol=1e-4, atol=1e-3)
