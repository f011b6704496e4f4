"""The check of the null distribution on the user's SNPs."""

import numpy as np
import pytest

from pcadapt_core.evidence.outlier.calibration import Calibration, null_fits


def uniform(size=20_000):
    rng = np.random.default_rng(0)
    return -np.log10(rng.random(size)), rng.uniform(0.005, 0.5, size)


def test_a_null_that_fits_is_left_alone_though_a_twentieth_is_selected():
    neg_log10_p, maf = uniform()
    neg_log10_p[:1000] += 10
    assert null_fits(neg_log10_p, maf)
    calibration = Calibration.of(neg_log10_p, maf, fits=True, of_many_groups=False)
    np.testing.assert_array_equal(calibration.corrected(neg_log10_p, maf), neg_log10_p)


@pytest.mark.parametrize("below", [0.05, 1])
def test_an_inflation_of_rare_alleles_or_of_all_is_seen_and_undone(below):
    honest, maf = uniform()
    inflated = np.where(maf < below, 3, 1) * honest
    assert not null_fits(inflated, maf)
    calibration = Calibration.of(inflated, maf, fits=False, of_many_groups=False)
    ratio = calibration.corrected(inflated, maf) / honest
    assert np.median(ratio[maf < 0.03]) == pytest.approx(1, abs=0.15)
    assert np.median(ratio[maf > 0.35]) == pytest.approx(1, abs=0.15)


def test_a_heavy_tail_of_rare_alleles_is_mended_among_many_groups_and_spares_common_ones():
    honest, maf = uniform(100_000)
    heavy = np.where((maf < 0.05) & (honest > 1.5), 3 * honest - 3, honest)
    assert null_fits(heavy, maf)
    corrected = Calibration.of(heavy, maf, fits=True, of_many_groups=True).corrected(heavy, maf)
    is_rare = (maf > 0.01) & (maf < 0.05)
    assert (heavy[is_rare] > 3).mean() > 5e-3 > 2e-3 > (corrected[is_rare] > 3).mean()
    np.testing.assert_allclose(corrected[maf > 0.45], heavy[maf > 0.45], rtol=0.03)
