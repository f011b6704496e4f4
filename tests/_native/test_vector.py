import numba
import numpy as np
import pytest
from scipy import stats

from pcadapt_core._native import functions, random
from pcadapt_core._native.vector import LANES, load, store


@pytest.mark.parametrize(
    ("name", "low", "high", "rtol", "atol"),
    [
        ("exp", -60, 80, 1e-5, 0),
        ("log", 1e-3, 50, 0, 1e-6),
        ("sin", -np.pi / 2, np.pi / 2, 0, 1e-6),
        ("arcsin", -1, 1, 0, 7e-5),
    ],
)
def test_vector_functions_match_numpy(name, low, high, rtol, atol):
    function = getattr(functions, name)

    @numba.njit
    def apply(x):
        for at in range(0, len(x), LANES):
            store(x, at, function(load(x, at)))
        return x

    x = np.linspace(low, high, 200 * LANES, dtype=np.float32)
    np.testing.assert_allclose(apply(x.copy()), getattr(np, name)(x.astype(float)), rtol, atol)


@numba.njit
def fill_uniform(streams, out):
    for at in range(0, out.size, LANES):
        store(out, at, random.uniform(streams, 0))


def test_the_generator_is_xoshiro128_plus_plus():
    streams, out = np.repeat(np.uint32([1, 2, 3, 4]), LANES), np.empty((4, LANES), np.float32)
    fill_uniform(streams, out)
    published = np.array([641, 1573767, 3222811527, 3517856514])
    np.testing.assert_array_equal(out[:, 0] * 2**24, published >> 8 | 1)


def test_lanes_are_uniform_and_independent():
    out = np.empty((5000, LANES), np.float32)
    fill_uniform(random.seed_streams(1, np.random.default_rng(0)), out)
    assert stats.kstest(out.ravel(), "uniform").pvalue > 0.001
    assert np.abs(np.corrcoef(out.T) - np.eye(LANES)).max() < 0.07
