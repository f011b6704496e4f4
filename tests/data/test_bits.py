"""The kernels on packed bits, against plain NumPy."""

import numpy as np
import pytest

from pcadapt_core._native.workers import Workers
from pcadapt_core.data.interface import SnpData
from pcadapt_core.data.packed import columns
from pcadapt_core.data.pair_sums import DosagePairs
from pcadapt_core.stats import linkage
from tests.making import linked
from tests.synthetic import container, structured, with_gaps

pytestmark = pytest.mark.usefixtures("compiled_code")


@pytest.mark.parametrize("ploidy", [1, 2, 4, 10])
@pytest.mark.parametrize("n", [3, 32, 77])
def test_moving_bits_takes_the_individuals(monkeypatch, ploidy, n):
    monkeypatch.setattr(columns, "_MANY", 0)
    rng = np.random.default_rng(n)
    dosages = rng.integers(-1, ploidy + 1, (n, 40))
    for keep in (np.delete(np.arange(n), [1]), rng.permutation(n), np.array([2, 2, 0])):
        taken = container(dosages, ploidy=ploidy).take_samples(keep)
        assert (taken.calls == container(dosages[keep], ploidy=ploidy).calls).all()


@pytest.mark.parametrize("ploidy", [1, 2])
def test_group_counts_equal_those_from_dosages(ploidy):
    rng = np.random.default_rng(0)
    data = container(rng.integers(-1, ploidy + 1, (131, 50)), ploidy=ploidy)
    groups, rows = rng.integers(7, size=131), rng.permutation(50)
    (ours,), (plain,) = data.group_counts(rows, groups), SnpData.group_counts(data, rows, groups)
    for name in ("called", "total", "squares"):
        assert (getattr(ours, name) == getattr(plain, name)).all()


@pytest.mark.parametrize("gaps", [0, 0.2])
@pytest.mark.parametrize("r2", [0.1, 0.25])
def test_thinning_on_bits_keeps_the_snps_that_correlations_keep(gaps, r2):
    data = container(with_gaps(linked()[0], gaps), placed=True)
    rows, contigs = np.arange(data.n_snps), np.arange(data.n_snps) * 2 // data.n_snps
    plain = rows[linkage._thinned_by_dosages(data, rows, contigs, r2)]
    assert 100 < len(plain) < 3900
    assert linkage.thinned_rows(data, rows, r2, Workers(2)).tolist() == plain.tolist()


@pytest.mark.parametrize("ploidy", [1, 2])
@pytest.mark.parametrize("gaps", [0, 0.3])
def test_pairs_of_individuals_on_bits_equal_matrix_products(ploidy, gaps):
    data = container(with_gaps(structured(ploidy=ploidy)[0], gaps), ploidy=ploidy)
    rows, others = np.arange(3, 700), np.array([9, 0, 74])
    bits, plain = data.pair_sums(rows), DosagePairs(data.dosages(rows), ploidy)
    assert np.array_equal(bits.differences(slice(5, 40)), plain.differences(slice(5, 40)))
    assert np.array_equal(bits.within(4, others), plain.within(4, others))
