import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcadapt_core import Genotypes, InputError

pytestmark = pytest.mark.usefixtures("either_route")


@given(st.integers(1, 26), st.integers(1, 13), st.integers(1, 5), st.integers(0, 99))
def test_packing_keeps_every_dosage_and_count(ploidy, n, p, seed):
    dosages = np.random.default_rng(seed).integers(-1, ploidy + 1, (n, p))
    genotypes = Genotypes.from_dosages(dosages, ploidy=ploidy)
    np.testing.assert_array_equal(genotypes.dosages().T, dosages)
    counts = genotypes.counts()
    np.testing.assert_array_equal(counts.called, (dosages >= 0).sum(axis=0))
    np.testing.assert_array_equal(counts.total, dosages.clip(0).sum(axis=0))
    np.testing.assert_array_equal(counts.squares, (dosages.clip(0) ** 2).sum(axis=0))


def test_counts_do_not_overflow_with_many_individuals():
    counts = Genotypes.from_dosages(np.full((600_000, 1), 2, np.int8)).counts()
    assert (counts.called[0], counts.total[0], counts.squares[0]) == (600_000, 1_200_000, 2_400_000)


@pytest.mark.parametrize("value", [3, -9, 0.5, np.inf])
def test_a_bad_dosage_is_located(value):
    with pytest.raises(InputError, match=r"individual 2 .* SNP 1"):
        Genotypes.from_dosages([[0, 1], [value, np.nan]])


def test_a_record_keeps_its_first_reason_for_exclusion():
    genotypes = Genotypes.from_dosages(np.zeros((2, 3)))
    first, second = np.array([True, False, False]), np.array([True, True, False])
    assert list(genotypes.exclude(first, "a").exclude(second, "b").snps.status) == ["a", "b", "ok"]
    assert list(genotypes.tested) == [0, 1, 2]


def test_a_placed_record_needs_a_contig_and_a_position():
    snps = pd.DataFrame({"chrom": ["1", "1", "0", "Un"], "pos": [5, 0, 5, 5]})
    placed = Genotypes.from_dosages(np.zeros((2, 4)), snps=snps).placed
    assert list(placed) == [True, False, False, False]
